# What can be done with a result.
library(spillover)
if (!nzchar(spillover_tool())) {
  cat("Skipped: the spillover command is not installed\n")
  quit()
}
grDevices::pdf(NULL)
refusal <- function(call) conditionMessage(tryCatch(call, spillover_error = identity))
units <- spillover_simulate(clusters = 150, sizes = 3:5, seed = 3)
stopifnot(setequal(table(units$cluster), 3:5), max(units$cluster) == 150)

folder <- tempfile()
result <- suppressWarnings(spillover(units, "cluster", "A", "Y", c("cips:0.5,2", "typeb:0.01"),
                                     covariates = "X1", learners = "glm", out = folder))
stopifnot(identical(suppressWarnings(read_spillover(folder)), result))
page <- readLines(file.path(folder, "report.html"))
unlink(folder, recursive = TRUE)
result <- unserialize(serialize(result, NULL))
stopifnot(identical(readLines(spillover_report(result, browse = FALSE)), page))

printed <- capture.output(result)
stopifnot(
  printed[1] == "Effects of A on Y", grepl("^[0-9]+ units in 150 clusters", printed[2]),
  any(grepl("! poor support", printed)), any(grepl("^Warnings: .*poor-support", printed)),
  any(startsWith(summary(result), "- [poor-support]")),
  grepl("& Overall effect &", spillover_table(result, "latex"), fixed = TRUE),
  any(grepl("odds of treatment were multiplied by 2", capture.output(summary(result))))
)

changed <- result
changed$estimate[1] <- 7
stopifnot(identical(capture.output(changed), capture.output(as.data.frame(changed))))

once <- suppressWarnings(spillover(units, "cluster", "A", "Y", "cips:2", learners = "glm",
                                   repeats = 1))
means <- c("mean_treated (cips 2)", "mean_untreated (cips 2)")
stopifnot(all.equal(drop(c(1, -1) %*% vcov(once)[means, means] %*% c(1, -1)),
                    subset(once, estimand == "direct" & parameter == 2)$std_error^2))

overall <- subset(result, estimand == "overall" & parameter == 2)
contrast <- subset(spillover_contrast(result, "cips:2", "cips:1"), estimand == "overall")
stopifnot(
  identical(class(overall), "data.frame"), !is.null(attr(result[1:2, ], "settings")),
  identical(result[, "estimate"], result$estimate),
  isTRUE(all.equal(contrast$conf_low, overall$conf_low)),
  identical(coef(result)[["overall (cips 2)"]], overall$estimate),
  identical(confint(result)["overall (cips 2)", ],
            c(conf.low = overall$conf_low, conf.high = overall$conf_high)),
  nrow(confint(result, "direct")) == sum(result$estimand == "direct"),
  isTRUE(all.equal(
    unname(diff(confint(result, level = 0.9)["overall (cips 2)", ])),
    with(overall, (conf_high - conf_low) *
           qt(0.95, degrees_of_freedom) / qt(0.975, degrees_of_freedom))
  )),
  grepl("whole result", refusal(spillover_contrast(rbind(result, result), "cips:2", "cips:1"))),
  inherits(summary(rbind(result, result)), "table"),
  identical(plot(result, "direct", "cips")$parameter, c(0.5, 1, 2)),
  grepl("among mean", refusal(plot(result, "drect"))),
  grepl("horizons", refusal(plot(result, along = "horizon"))),
  grepl("shard", refusal(spillover(units, "cluster", "A", "Y", "cips:2", shard = "1/2"))),
  grepl("Install", refusal(spillover_simulate(executable = "no-such-tool")))
)
if (requireNamespace("generics", quietly = TRUE)) {
  stopifnot(
    subset(generics::tidy(result), term == "overall (cips 2)")$std.error == overall$std_error,
    subset(generics::tidy(result), term == "overall (cips 2)")$statistic ==
      overall$estimate / overall$std_error,
    generics::glance(result)$nobs == nrow(units),
    is.na(subset(generics::tidy(result), estimand == "mean")$p.value),
    all.equal(generics::tidy(result, exponentiate = TRUE)$estimate, exp(unname(coef(result))))
  )
  # A function whose namespace has that name stands in for modelsummary.
  caller <- function(model) generics::tidy(model, conf.level = 0.5)
  environment(caller) <- list2env(list(.packageName = "modelsummary"), parent = globalenv())
  attr(environment(caller), "name") <- "modelsummary"
  shown <- caller(result)
  stopifnot("Overall effect (cips 2)" %in% shown$term,
            endsWith(shown$term, "(!)") == nzchar(shown$doubts),
            shown$conf.high < generics::tidy(result)$conf.high)
}

shown <- capture.output(type = "message", scores <- spillover_study(
  policy = "cips:2", clusters = c(60, 120), sizes = 3, replicates = 4, learners = "glm",
  progress = TRUE
))
stopifnot(setequal(scores$clusters, c(60, 120)), scores$replicates == 4,
          any(grepl("spillover: [0-9]+%", shown)))

if (.Platform$OS.type == "unix") {
  # The stand-in interrupts its parent, and would then run for a minute.
  files <- tempfile(c("tool", "pid"))
  writeLines(c("#!/bin/sh", paste("echo $$ >", shQuote(files[2])), "sleep 0.3", "kill -INT $PPID",
               "exec sleep 60"), files[1])
  Sys.chmod(files[1], "755")
  stopped <- tryCatch(spillover_simulate(executable = files[1]), interrupt = identity)
  stopifnot(inherits(stopped, "interrupt"), !tools::pskill(as.integer(readLines(files[2])), 0))
}
