# Results under the names that broom and the packages built on it expect.

tidy_spillover <- function(x, ...) {
  require_level(x, list(...)[["conf.level"]])
  rows <- informative(x)
  keys <- c("estimand", "policy", "parameter", "reference", facets)
  others <- row_labels(rows, facets)
  data.frame(
    term = sprintf("%s (%s %s%s%s)", rows$estimand, rows$policy, rows$parameter,
                   ifelse(nzchar(others), ", ", ""), others),
    rows[intersect(keys, names(rows))],
    estimate = rows$estimate, std.error = rows$std_error, df = rows$degrees_of_freedom %or% NA,
    p.value = rows$p_value, conf.low = rows$conf_low, conf.high = rows$conf_high,
    supported = rows$supported, doubts = rows$doubts, statistic = t_statistic(rows),
    row.names = NULL
  )
}

# A ratio is tested against 1, on the log scale.
t_statistic <- function(rows) {
  is_ratio <- endsWith(rows$estimand, "_ratio")
  distance <- rows$estimate
  distance[is_ratio] <- distance[is_ratio] * log(distance[is_ratio])
  distance / rows$std_error
}

glance_spillover <- function(x, ...) {
  require_whole(x)
  data.frame(
    nobs = attr(x, "data")$units, n.clusters = attr(x, "data")$clusters,
    conf.level = attr(x, "settings")$level, min.effective.clusters = min(x$effective_clusters),
    n.warnings = length(attr(x, "warnings")$code)
  )
}

coef.spillover <- function(object, ...) {
  rows <- tidy_spillover(object)
  structure(rows$estimate, names = rows$term)
}

confint.spillover <- function(object, parm, level = NULL, ...) {
  rows <- tidy_spillover(object, conf.level = level)
  limits <- cbind(conf.low = rows$conf.low, conf.high = rows$conf.high)
  rownames(limits) <- rows$term
  if (missing(parm)) {
    return(limits)
  }
  is_estimand <- is.character(parm) && all(parm %in% rows$estimand)
  limits[if (is_estimand) rows$estimand %in% parm else parm, , drop = FALSE]
}

require_level <- function(x, level) {
  used <- attr(x, "settings")$level
  if (!is.null(level) && !isTRUE(all.equal(level, used))) {
    fail(sprintf("This run has %g%% intervals. For others, run it with level = %g.",
                 100 * used, level))
  }
}

`%or%` <- function(value, fallback) {
  if (is.null(value)) fallback else value
}
