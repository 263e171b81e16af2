"""Speed beside baselines. Run `make bench`; the figures are on the book's performance page."""
