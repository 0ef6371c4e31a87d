"""One series' forecasts, alarms and backtests: arrays in and out, so it runs on any worker."""
