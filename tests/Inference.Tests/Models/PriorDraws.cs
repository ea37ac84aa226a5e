using System.Collections.Concurrent;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Models.Missing;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Tests.Models;

/// <summary>A segment's parameters, apart from how the product holds them.</summary>
internal sealed record TrueSegment(double[] Ar, double[] Ma, double LogVariance)
{
    public double LogPsd(double frequency) =>
        LogVariance + Math.Log(PowerResponse.At(Ma, frequency) / PowerResponse.At(Ar, frequency));

    public double LogLikelihood(double[] samples) =>
        DenseArma.Of(Ar, Ma, LogVariance, samples.Length).LogDensities(samples)[^1];
}

/// <summary>Draws from the prior of ARMA as the method page states it, without the product's densities.</summary>
internal sealed record PriorDraws(int Bases, double LevelVariance)
{
    private static readonly ConcurrentDictionary<int, ((int P, int Q)[] Orders, double[] Weights)> s_orders = [];

    public ArmaPrior ArmaPrior => new(Bases, LevelVariance);

    public Gaps Gaps { get; init; }

    public TrueSegment Segment(int length, RandomStream random)
    {
        var (orders, weights) = s_orders.GetOrAdd(Math.Min(Bases, length / 4), OrdersUpTo);
        var (ar, ma) = orders[Choose(weights, random)];
        var (poles, zeros) = Filter(ar, ma, random);
        return new(poles, zeros, Math.Sqrt(LevelVariance) * random.Normal());
    }

    public static (double[] Ar, double[] Ma) Filter(int ar, int ma, RandomStream random)
    {
        if (ar == 0 || ma == 0 || random.Uniform() < 0.5)
        {
            return (Polynomial(ar, random), Polynomial(ma, random));
        }

        var stretch = Math.Pow(3, 1 + random.Below(3));
        var warp = (stretch - 1) / (stretch + 1);
        return (Warped(ar, warp, random), Warped(ma, warp, random));
    }

    /// <summary>An ARMA segment under the exact likelihood, or Whittle's without a taper.</summary>
    public ArmaNoiseModel Model(double[] series, Likelihood likelihood) =>
        new(new PlainSamples(series, gaps: Gaps), ArmaPrior, likelihood, taper: 0, ArmaNoiseModel.CreateProposals());

    public TrueSegment Read(ReadOnlySpan<float> parameters)
    {
        var filter = new ArmaFilter(Bases);
        var logVariance = ArmaNoise.ReadFilter(parameters, filter);
        return new([.. filter.Ar.Terms], [.. filter.Ma.Terms], logVariance);
    }

    private static ((int P, int Q)[] Orders, double[] Weights) OrdersUpTo(int most)
    {
        (int P, int Q)[] orders =
        [
            .. from p in Enumerable.Range(0, most + 1)
            from q in Enumerable.Range(0, 9)
            where p + q <= most && (q == 0 || p <= 8)
            select (p, q),
        ];
        return (
            orders,
            [.. orders.Select(pair => Math.Pow(2, -Math.Min(pair.P, pair.Q)) / Math.Pow(pair.P + pair.Q + 1, 2))]
        );
    }

    private static int Choose(double[] weights, RandomStream random)
    {
        var remaining = random.Uniform() * weights.Sum();
        return Math.Max(0, Array.FindIndex(weights, weight => (remaining -= weight) < 0));
    }

    private static double[] Polynomial(int order, RandomStream random) =>
        DenseArma.FromReflections([.. Enumerable.Range(1, order).Select(lag => Reflection(lag, random))]);

    // Jones' beta reflections make the coefficients of W uniform. Then A(B) is in proportion to Σ w_j (B − λ)^j (1 − λB)^(p − j).
    private static double[] Warped(int order, double warp, RandomStream random)
    {
        double Uniformising(int lag) => (2 * Beta((lag / 2) + 1, (lag + 1) / 2, random)) - 1;
        var uniform = DenseArma.FromReflections([.. Enumerable.Range(1, order).Select(Uniformising)]);
        var terms = new double[order + 1];
        for (var j = 0; j <= order; j++)
        {
            var product = new MathNet.Numerics.Polynomial(uniform[j]);
            for (var i = 0; i < order; i++)
            {
                product *=
                    i < j ? new MathNet.Numerics.Polynomial(-warp, 1) : new MathNet.Numerics.Polynomial(1, -warp);
            }

            terms = [.. terms.Zip(product.Coefficients, (sum, term) => sum + term)];
        }

        return Array.ConvertAll(terms, term => term / terms[0]);
    }

    private static double Beta(double a, double b, RandomStream random)
    {
        var first = random.Gamma(a);
        return first / (first + random.Gamma(b));
    }

    private static double Reflection(int lag, RandomStream random)
    {
        if (lag > 3 && random.Uniform() > 0.5 / lag)
        {
            var shape = 1 + (((lag * lag) - 12) / 8.0);
            return (2 * Beta(shape, shape, random)) - 1;
        }

        return 1 - (2 * Math.Pow(random.Uniform(), lag % 2 == 1 ? 1 : 2));
    }
}
