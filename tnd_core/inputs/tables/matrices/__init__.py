"""Matrices with ids across and down, from any file that holds one."""
