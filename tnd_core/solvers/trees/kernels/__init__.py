"""Compiled inner loops. They see arrays only; the modules one level up drive them."""
