# Refits by R's packages, on the replicates that refits.py wrote. Each starts from the full fit where it can.
folder <- commandArgs(trailingOnly = TRUE)[1]
load_matrix <- function(name) as.matrix(read.table(file.path(folder, name)))
time_refits <- function(name, counts, refit) {
  samples <- lapply(seq_len(nrow(counts)), function(b) rep(seq_len(ncol(counts)), counts[b, ]))
  refit(samples[[1]])
  seconds <- system.time(fits <- lapply(samples, refit))[["elapsed"]]
  write.table(cbind(seconds / nrow(counts), do.call(rbind, fits)), file.path(folder, name),
              row.names = FALSE, col.names = FALSE)
}

maxima <- load_matrix("gev_data")
covariates <- data.frame(a = maxima[, 2], b = maxima[, 3])
start <- as.list(evd::fgev(maxima[, 1], nsloc = covariates, std.err = FALSE)$estimate)
time_refits("gev_out", load_matrix("gev_counts"), function(rows) {
  -evd::fgev(maxima[rows, 1], start = start, nsloc = covariates[rows, ], std.err = FALSE)$deviance / 2
})

storms <- load_matrix("rq_data")
time_refits("rq_out", load_matrix("rq_counts"), function(rows) {
  suppressWarnings(quantreg::rq.fit.br(storms[rows, -1], storms[rows, 1], tau = 0.875))$coefficients
})
