# A difftime is written as a plain number, so its unit goes as an option.

with_time_units <- function(options, data) {
  unit_of <- function(times) {
    names <- c(secs = "seconds", mins = "minutes", hours = "hours", days = "days", weeks = "weeks")
    names[[units(times)]]
  }
  times <- if (is.data.frame(data)) data[[c(options[["time"]], "")[1]]]
  if (inherits(times, "difftime")) {
    if (!identical(options[["time_unit"]] %or% unit_of(times), unit_of(times))) {
      fail(sprintf("The times are in %s. Leave time_unit out, and give the horizon as a difftime.",
                   unit_of(times)))
    }
    options[["time_unit"]] <- unit_of(times)
  }
  horizon <- options[["horizon"]]
  if (inherits(horizon, "difftime")) {
    options[["horizon"]] <- paste0(as_decimals(as.numeric(horizon)), unit_of(horizon))
  }
  options
}
