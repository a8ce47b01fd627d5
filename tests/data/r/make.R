# Writes the files of this folder: Rscript make.R
trial <- data.frame(
  dose = c(0.5, NA, 2), visits = c(1L, NA, 3L), down = 3:1, ok = c(TRUE, NA, FALSE),
  who = c("Zo\u00eb", NA, "NA"), arm = factor(c("drug", NA, "sham"), c("sham", "drug")),
  grade = ordered(c("low", "high", "low"), c("low", "high")),
  day = as.Date(c("2024-02-03", NA, "1969-12-31")),
  at = as.POSIXct(c("2024-02-03 10:30:00", NA, "2024-07-01 00:00:00"), tz = "Europe/Oslo"),
  label = as.character(c(10L, NA, 12L)), row.names = c("p", "q", "r")
)
saveRDS(trial, "trial.rds")
saveRDS(trial, "trial_ascii_v2.rds", ascii = TRUE, version = 2, compress = "bzip2")
tibble <- structure(
  list(n = 1:2, z = scale(c(1, 3), scale = FALSE), wait = as.difftime(c(2, 4), units = "days")),
  class = c("tbl_df", "tbl", "data.frame"), row.names = c(NA, -2L)
)
genes <- matrix(1:6, 2, dimnames = list(c("g", "h"), c("a", "b", "c")))
fit <- lm(dose ~ down, trial, model = FALSE, qr = FALSE)
twice <- function(x) 2 * x
save(tibble, genes, fit, twice, file = "workspace.RData", compress = "xz")
nested <- data.frame(n = 1:2)
nested$parts <- list(1, 2:3)
huge <- structure(list(n = 1:2e9), class = "data.frame", row.names = c(NA, -2000000000L))
repeated <- data.frame(a = 1, a = 2, check.names = FALSE)
saveRDS(list(nested = nested, huge = huge, repeated = repeated), "refused.rds")
saveRDS(twice, "function.rds")
