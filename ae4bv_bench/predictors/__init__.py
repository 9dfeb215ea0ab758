"""What a search expects of today's answer, one predictor a file."""
