# Arguments: CSV file, algorithm, score, parent limit. Only the search is timed.
args <- commandArgs(trailingOnly = TRUE)
suppressMessages(library(bnlearn))
table <- read.csv(args[1], colClasses = "factor", na.strings = character())
score <- if (args[3] == "bdeu") list("bde", iss = 1) else list("bic")
limit <- if (args[4] == "all") Inf else as.numeric(args[4])
search <- function() do.call(args[2], c(list(quote(table), maxp = limit), score = score[[1]], score[-1]))

# The first call loads the package's code, which is start-up and not search.
network <- search()
start <- Sys.time()
network <- search()
seconds <- as.numeric(Sys.time() - start, units = "secs")
total <- do.call(bnlearn::score, c(list(network, quote(table), type = score[[1]]), score[-1]))
cat(sprintf("seconds: %.6f\nscore: %.6f\n", seconds, total))
