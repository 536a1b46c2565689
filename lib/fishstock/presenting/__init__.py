"""What people read: answers with their warnings, figures, tables, reports, and the comparison with published values.

A notebook reaches these through `running.study.Study`. `_parts` states what a paper must provide for them.
"""
