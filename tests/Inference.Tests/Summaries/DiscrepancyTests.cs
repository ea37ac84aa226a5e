using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Summaries;

namespace SdeCluster.Inference.Tests.Summaries;

public class DiscrepancyTests
{
    private const int Length = 1000;
    private const int Terms = 65;

    [Fact]
    public void WhiteningIsTheInverseOfTheDenseCholeskyFactor()
    {
        double[] autocovariances = [.. Enumerable.Range(0, 40).Select(k => Math.Pow(0.95, k) * Math.Cos(0.7 * k))];
        var factor = Matrix<double>.Build.Dense(40, 40, (i, j) => autocovariances[Math.Abs(i - j)]).Cholesky().Factor;
        var noise = new RandomStream(1).Normals(40);
        var samples = (factor * Vector<double>.Build.Dense(noise)).ToArray();
        var (filter, variance) = Levinson.Fit(autocovariances, highestOrder: 39);
        var whitened = new double[40];
        Levinson.Whiten(filter, variance, samples, whitened);
        Cases.Close(noise, whitened, 1e-9);
    }

    [Fact]
    public void AModelThatTakesUpEveryTermIsLeftNoDeparture()
    {
        var score = Vector<double>.Build.Dense(new RandomStream(1).Normals(Terms));
        var discrepancy = ModelDiscrepancy.Of(Matrix<double>.Build.DenseIdentity(Terms), score, Length);
        Assert.All(At(discrepancy, 0.2), discrepancy => Assert.Equal(0, discrepancy, 1e-9));
    }

    // With C = 0 the terms are independent, and each prior's evidence is a product of normal densities.
    [Theory]
    [InlineData(0.0)]
    [InlineData(1.5)]
    [InlineData(3.0)]
    public void TheDiscrepancyFromAFixedSpectrumHasItsClosedForm(double first)
    {
        var score = Vector<double>.Build.Dense(Terms, k => k == 0 ? 0
            : k <= 8 ? first
            : 1 - (2 * (k % 2)));
        double total = 1;
        double mean = 0;
        foreach (var terms in new[] { 8, 16, 32, 64 })
        {
            foreach (var prior in new[] { 1.0 / 16, 0.25, 1, 4 })
            {
                var used = score.Skip(1).Take(terms);
                var ratio = Math.Exp(used.Sum(z => Normal.PDFLn(0, Math.Sqrt(1 + prior), z) - Normal.PDFLn(0, 1, z)));
                total += ratio / 16;
                mean += ratio / 16 * used.Sum() * prior / (1 + prior) * 2 / Math.Sqrt(Length);
            }
        }

        var atZero = At(ModelDiscrepancy.Of(Matrix<double>.Build.Dense(Terms, Terms), score, Length), 0);
        Assert.Equal(1 / total, atZero.Average(discrepancy => discrepancy == 0 ? 1 : 0), 0.1);
        Assert.Equal(mean / total, atZero.Mean(), 4 * atZero.StandardDeviation() / Math.Sqrt(atZero.Length));
    }

    [Fact]
    public void TheBandOfTooSmallAModelHoldsTheTruth()
    {
        // Two coefficients cannot hold an echo, whose ripples lie mostly outside their own band.
        var noise = new RandomStream(2).Normals(4006);
        double[] values = [.. Enumerable.Range(6, 4000).Select(t => noise[t] + (0.1 * noise[t - 6]))];
        var settings = new SweepSettings
        {
            Preset = Preset.Paper,
            Kernels = [Kernel.Arma],
            Bases = [2],
            MaxSegments = 1,
            Chains = 1,
            Iterations = 600,
        };
        var segment = Sweep.Run(new TimeSeries(values), settings).Averaged.Segments[0];
        var truth = segment.Frequency.Select(frequency => Math.Log(1.01 + (0.2 * double.CosPi(12 * frequency))));
        var covered = truth.Select((value, j) => segment.Lower[j] < value && value < segment.Upper[j] ? 1 : 0);
        Assert.InRange(covered.Average(), 0.9, 1);
    }

    private static double[] At(ModelDiscrepancy discrepancy, double frequency)
    {
        var draws = new double[256];
        discrepancy.AddTo(draws, frequency);
        return draws;
    }
}
