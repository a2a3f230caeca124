"""What the Swap points, Margin, FX positions and Benchmark tabs share."""
