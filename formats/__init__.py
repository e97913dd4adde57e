"""Readers and writers of problems, solutions and reports."""
