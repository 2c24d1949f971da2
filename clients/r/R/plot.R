# Estimates and their intervals, drawn with base graphics.

plot.spillover <- function(x, estimand = NULL, policy = unique(x$policy),
                           along = c("parameter", "horizon", "ring", "since"), ...) {
  along <- match.arg(along)
  if (all(is.na(x$policy))) {
    return(draw_slopes(as.data.frame(x), ...))
  }
  policy <- policy[!is.na(policy)]
  if (all(is.na(x[[along]]))) {
    fail(sprintf("along = \"%s\" needs a run that has horizons, rings or periods.", along))
  }
  rows <- x
  for (key in intersect(c("ring", "since"), names(x))) {
    rows <- rows[is.na(rows[[key]]) != (key == along), ]
  }
  main <- c("mean", "direct", "spillover_untreated", "spillover_ineligible", "effect_on_treated",
            "spillover_on_exposed", "overall")
  estimand <- estimand %or% intersect(main, rows$estimand)
  require_among(rows, "estimand", estimand)
  require_among(rows, "policy", policy)
  rows <- rows[rows$estimand %in% estimand & rows$policy %in% policy, ]

  grid <- c(length(policy), length(estimand))
  before <- graphics::par(mfrow = if (grid[1] == 1) grDevices::n2mfrow(grid[2]) else grid,
                          mar = c(3, 3, 2, 0.5), mgp = c(1.8, 0.6, 0), oma = c(1.5, 0, 0, 0))
  on.exit(graphics::par(before))
  for (name in policy) {
    for (quantity in estimand) {
      draw_panel(rows[rows$policy %in% name & rows$estimand == quantity, ], along,
                 has_legend = quantity == estimand[1], ...)
    }
  }
  note <- c(sprintf("Bars are %g%% intervals.", 100 * attr(x, "settings")$level),
            if (any(nzchar(rows$doubts) & !is.na(rows$estimate))) "Hollow points are in doubt.")
  graphics::mtext(paste(note, collapse = " "), side = 1, outer = TRUE, cex = 0.8)
  invisible(rows)
}

draw_slopes <- function(rows, ...) {
  places <- rev(seq_len(nrow(rows)))
  labels <- terms_of(rows)
  before <- graphics::par(mar = c(3, min(20, 0.5 * max(nchar(labels))) + 1, 1, 1))
  on.exit(graphics::par(before))
  frame <- list(x = range(0, rows$conf_low, rows$conf_high, finite = TRUE),
                y = range(places) + c(-0.5, 0.5), type = "n", yaxt = "n", xlab = "", ylab = "")
  do.call(graphics::plot.default, utils::modifyList(frame, list(...)))
  graphics::axis(2, places, labels, las = 1, cex.axis = 0.8)
  graphics::abline(v = 0, col = "grey")
  graphics::segments(rows$conf_low, places, rows$conf_high, places)
  graphics::points(rows$estimate, places, pch = ifelse(nzchar(rows$doubts), 1, 19))
  invisible(rows)
}

require_among <- function(x, column, wanted) {
  if (length(wanted) == 0 || !all(wanted %in% x[[column]])) {
    fail(sprintf("%s must be among %s.", column, toString(unique(x[[column]]))))
  }
}

draw_panel <- function(rows, along, has_legend, ...) {
  if (!any(is.finite(rows$estimate))) {
    return(graphics::plot.new())
  }
  labels <- row_labels(rows, setdiff(c("outcome", "group", "parameter", "horizon"), along))
  labels[!nzchar(labels)] <- "all units"
  curve <- match(labels, unique(labels))
  colours <- if (max(curve) == 1) "black" else grDevices::hcl.colors(max(curve), "Dark 3")
  places <- dodged(rows[[along]], curve)
  no_effect <- if (!startsWith(rows$estimand[1], "mean")) 1 * endsWith(rows$estimand[1], "ratio")

  frame <- list(
    x = range(places), type = "n", main = rows$estimand[1], ylab = "",
    y = range(rows$estimate, rows$conf_low, rows$conf_high, no_effect, finite = TRUE),
    xlab = if (along == "parameter") rows$policy[1] else paste(along, "of", rows$policy[1])
  )
  do.call(graphics::plot.default, utils::modifyList(frame, list(...)))
  graphics::abline(h = no_effect, col = "grey")
  for (one in unique(curve)) {
    graphics::lines(places[curve == one], rows$estimate[curve == one], col = colours[one])
  }
  graphics::segments(places, rows$conf_low, places, rows$conf_high, col = colours[curve])
  graphics::points(places, rows$estimate, pch = 21, col = colours[curve],
                   bg = ifelse(nzchar(rows$doubts), "white", colours[curve]))
  if (has_legend && max(curve) > 1) {
    graphics::legend("topleft", unique(labels), col = colours, lty = 1, bty = "n", cex = 0.8)
  }
}

# Curves are set a little apart, so that their bars do not hide each other.
dodged <- function(places, curve) {
  width <- diff(range(places))
  gap <- 0.1 * (if (width > 0) width else 1) / length(unique(places)) / max(curve)
  places + gap * (curve - (max(curve) + 1) / 2)
}
