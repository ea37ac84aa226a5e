# Usage: Rscript load_results.R DIR, where DIR is the output folder of `sde run --draws`.
# Needs the packages jsonlite and posterior.
folder <- commandArgs(trailingOnly = TRUE)[1]
result <- jsonlite::fromJSON(file.path(folder, "result.json"))
spectra <- subset(read.csv(file.path(folder, "spectra.csv")), fit == "optimal")
cat("M =", result$optimal$bases, "with", length(unique(spectra$segment)), "segments\n")

# The reported R-hat and effective sample sizes are the worst over the monitored quantities.
files <- Sys.glob(file.path(folder, "draws", "*.csv"))
if (length(files) == 0) stop("The folder has no draws. Write them with `sde resume DIR --draws`.", call. = FALSE)
chains <- lapply(files, read.csv, comment.char = "#")
monitored <- lapply(chains, function(chain) chain[startsWith(names(chain), "monitored.")])
checks <- posterior::summarise_draws(posterior::as_draws_list(monitored), "rhat", "ess_bulk", "ess_tail")
cat(sprintf("rhat %.5f bulk %.1f tail %.1f\n", max(checks$rhat, na.rm = TRUE), min(checks$ess_bulk, na.rm = TRUE), min(checks$ess_tail, na.rm = TRUE)))
