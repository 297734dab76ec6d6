package portable

import (
	"math"
	"math/rand/v2"
	"testing"
)

func check(t *testing.T, name string, x, got, want, tolerance float64) {
	t.Helper()
	if math.IsNaN(got) || math.Abs(got-want) > tolerance {
		t.Fatalf("%s at %g: got %.17g, want %.17g", name, x, got, want)
	}
}

func TestFunctionsAgreeWithPackageMath(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 20_000 {
		x := math.Exp(random.NormFloat64() * 8)
		gamma, _ := math.Lgamma(x)
		check(t, "Log", x, Log(x), math.Log(x), 1e-15*math.Abs(math.Log(x)))
		check(t, "Log1p", x, Log1p(x), math.Log1p(x), 1e-15*math.Log1p(x))
		check(t, "LogGamma", x, LogGamma(x), gamma, 1e-13+1e-15*math.Abs(gamma))
	}
	check(t, "Log", 1, Log(1), 0, 0)
}

func TestLogRiseEqualsItsSum(t *testing.T) {
	for _, a := range []float64{1e-200, 1e-9, 0.3, 1, 15.5, 16, 300, 1e12} {
		sum := 0.0
		for n := range 300 {
			check(t, "LogRise", a, LogRise(n, a), sum, 1e-12+1e-13*sum)
			sum += math.Log1p(float64(n) / a)
		}
	}
}

// The recurrence is that of Kontkanen and Myllymäki (2007).
func TestRegretEqualsItsRecurrence(t *testing.T) {
	for _, n := range []int{1, 2, 5, 100, 900} {
		draws := float64(n)
		previous, current := 1.0, 0.0
		for k := 0; k <= n; k++ {
			all, _ := math.Lgamma(draws + 1)
			some, _ := math.Lgamma(float64(k + 1))
			others, _ := math.Lgamma(float64(n - k + 1))
			current += math.Exp(all - some - others + XLogX(k) + XLogX(n-k) - XLogX(n))
		}
		check(t, "Regret", 1, Regret(n, 1), 0, 0)
		for categories := 2.0; categories < 200; categories++ {
			check(t, "Regret", categories, Regret(n, categories), math.Log(current), 1e-10)
			previous, current = current, current+draws*previous/(categories-1)
		}
	}
	// With categories to spare, every draw is a new one.
	check(t, "Regret", 1e200, Regret(50, 1e200), 50*math.Log(1e200/50), 1e-9)
}
