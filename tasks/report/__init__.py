"""Write the HTML report, for the daily run and for `fxtail report`."""
