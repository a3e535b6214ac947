"""From files to daily values, storms and season maxima."""
