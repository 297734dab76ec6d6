package scoring

import "github.com/bnpipe/bnpipe/internal/portable"

// BIC is the log-likelihood less ½ ln N for each free parameter (Schwarz 1978).
const BIC Score = "bic"

var _ = register(BIC, definition{
	discrete: func(rows int, _ float64) formula { return penalised(portable.Log(float64(rows)) / 2) },
})
