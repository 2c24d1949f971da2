# Results under the names that broom and the packages built on it expect.

tidy_spillover <- function(x, ...) {
  settings <- list(...)
  rows <- at_level(informative(x), attr(x, "settings")$level, settings[["conf.level"]])
  is_mean <- startsWith(rows$estimand, "mean")
  keys <- c("estimand", "policy", "parameter", "reference", setdiff(facets, "term"))
  table <- data.frame(
    term = if (is_for_modelsummary()) titles(rows) else terms_of(rows),
    rows[intersect(keys, names(rows))],
    estimate = rows$estimate, std.error = rows$std_error, df = rows$degrees_of_freedom %or% NA,
    # That a mean is not zero is no finding.
    p.value = replace(rows$p_value, is_mean, NA),
    conf.low = rows$conf_low, conf.high = rows$conf_high,
    supported = rows$supported, doubts = rows$doubts,
    statistic = replace(t_statistic(rows), is_mean, NA),
    row.names = NULL
  )
  table$adj.p.value <- rows[["p_adjusted"]]
  if (isTRUE(settings[["exponentiate"]])) exponentiated(table) else table
}

terms_of <- function(rows) {
  policies <- ifelse(is.na(rows$policy), "", paste(rows$policy, rows$parameter))
  others <- row_labels(rows, facets)
  details <- paste0(policies, ifelse(nzchar(policies) & nzchar(others), ", ", ""), others)
  paste0(rows$estimand, ifelse(nzchar(details), sprintf(" (%s)", details), ""))
}

# modelsummary shows only the term, so that must be readable and carry the mark.
titles <- function(rows) {
  words <- sub("^(.)", "\\U\\1", gsub("_", " ", rows$estimand), perl = TRUE)
  words <- sub("^(Direct|Overall|Total)", "\\1 effect", words)
  words <- sub(" (treated|untreated|ineligible)", " among the \\1", sub(" on ", " on the ", words))
  rows$estimand <- sub("the among the", "the", words)
  paste0(terms_of(rows), ifelse(nzchar(rows$doubts), " (!)", ""))
}

is_for_modelsummary <- function() {
  callers <- vapply(sys.frames(), function(frame) environmentName(topenv(frame)), "")
  "modelsummary" %in% callers
}

# Each limit's distance from the estimate grows with the t quantile, for a ratio on the log scale.
at_level <- function(rows, used, level) {
  if (is.null(level) || isTRUE(all.equal(level, used))) {
    return(rows)
  }
  freedom <- as.numeric(rows$degrees_of_freedom)
  freedom[is.na(freedom)] <- Inf
  factor <- stats::qt((1 + level) / 2, freedom) / stats::qt((1 + used) / 2, freedom)
  for (limit in c("conf_low", "conf_high")) {
    rows[[limit]] <- ifelse(endsWith(rows$estimand, "_ratio"),
                            rows$estimate * (rows[[limit]] / rows$estimate)^factor,
                            rows$estimate + factor * (rows[[limit]] - rows$estimate))
  }
  rows
}

# For an outcome on the log scale. Ratios stay as they are, and so do standard errors, as in broom.
exponentiated <- function(table) {
  plain <- !endsWith(table$estimand, "_ratio")
  columns <- c("estimate", "conf.low", "conf.high")
  table[plain, columns] <- exp(table[plain, columns])
  table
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
  effective <- x$effective_clusters[!is.na(x$effective_clusters)]
  data.frame(
    nobs = nobs.spillover(x), n.clusters = attr(x, "data")$clusters,
    conf.level = attr(x, "settings")$level,
    min.effective.clusters = if (length(effective) > 0) min(effective) else NA_real_,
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

vcov.spillover <- function(object, ...) {
  text <- shown(object, "--covariances")
  kept <- is_informative(object)
  covariances <- as.matrix(utils::read.csv(text = text, blank.lines.skip = FALSE))
  structure(covariances[which(kept), which(kept), drop = FALSE],
            dimnames = rep(list(names(coef.spillover(object))), 2))
}

nobs.spillover <- function(object, ...) {
  attr(object, "saved")$observed
}

`%or%` <- function(value, fallback) {
  if (is.null(value)) fallback else value
}
