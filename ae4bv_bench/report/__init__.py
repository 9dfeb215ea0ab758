"""The dashboard: tables and figures from results, in one HTML file."""
