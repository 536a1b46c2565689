"""What people read: answers with their warnings, figures, tables, reports, and the comparison with the print.

A notebook works through one `study.Study`, which ties these together and writes its files with `folder`.
"""
