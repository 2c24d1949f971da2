# Durations, which the tool takes with their units.

unit_of <- function(times) {
  names <- c(secs = "seconds", mins = "minutes", hours = "hours", days = "days", weeks = "weeks")
  names[[attr(times, "units")]]
}

with_horizon_unit <- function(options) {
  horizon <- options[["horizon"]]
  if (inherits(horizon, "difftime")) {
    options[["horizon"]] <- paste0(as_decimals(as.numeric(horizon)), unit_of(horizon))
  }
  options
}
