"""Families of instances: parameters in, MIP out."""
