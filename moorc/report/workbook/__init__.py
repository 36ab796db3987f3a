"""The workbook of one design."""
