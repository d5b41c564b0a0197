library(testthat)
library(amcr)

test_check("amcr")
