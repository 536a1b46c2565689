"""What people read: answers with their warnings, figures, tables, pages and output folders."""
