"""What turns the median of some residuals into a noise level, if the noise is normal."""

# The median size of a standard normal. A median absolute deviation (MAD) over this estimates σ.
NORMAL_MAD = 0.6744897501960817

# The median of a squared standard normal.
NORMAL_MEDIAN_SQUARE = NORMAL_MAD**2
