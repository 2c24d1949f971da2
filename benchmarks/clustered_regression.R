# Prints the seconds that estimatr takes for the regression of growth.sh, with CR2 errors.
units <- read.csv(commandArgs(trailingOnly = TRUE))
others <- ave(units$a, units$cluster, FUN = length) - 1
units$share <- (ave(units$a, units$cluster, FUN = sum) - units$a) / others
invisible(loadNamespace("estimatr"))
timed <- system.time(
  estimatr::lm_robust(y ~ a + share + x1 + x2 + x3 + x4 + x5, data = units, clusters = cluster, se_type = "CR2")
)
cat(timed[["elapsed"]])
