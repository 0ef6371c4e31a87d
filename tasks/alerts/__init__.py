"""Tell each channel its news: gather the rows, queue a digest, and deliver it."""
