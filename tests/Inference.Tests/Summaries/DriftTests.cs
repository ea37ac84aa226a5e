using System.Globalization;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using SdeCluster.Inference.Models.Lines;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Summaries;

namespace SdeCluster.Inference.Tests.Summaries;

public class DriftTests
{
    private const int Length = 160;

    private static readonly SweepSettings s_quick = new()
    {
        Preset = Preset.Paper,
        Kernels = [Kernel.Arma],
        Bases = [4],
        Lines = LineChoice.Auto,
        Chains = 1,
        Iterations = 400,
        MaxSegments = 1,
    };

    // The reference integrates the walk into the samples' covariance, and then fits the steady line by generalised least squares.
    [Theory]
    [InlineData(0.13, 16, 0)]
    [InlineData(0.015, 256, 0)]
    [InlineData(0.49, 64, 45)]
    public void The_evidence_of_a_drift_is_that_of_a_dense_Gaussian(double frequency, double size, int gap)
    {
        const double Amplitude = 3;
        const double Phase = 0.7;
        var residuals = new RandomStream(1).Normals(Length);
        residuals.AsSpan(50, gap).Fill(double.NaN);
        int[] times = [.. Enumerable.Range(0, Length).Where(t => !double.IsNaN(residuals[t]))];
        double Angle(int i) => (2 * Math.PI * frequency * (times[i] - (0.5 * (Length - 1)))) + Phase;
        int Part(int i) => times[i] * DriftEvidence.Parts / Length;
        var errors = Vector<double>.Build.Dense(times.Length, i => residuals[times[i]]);
        var design = Matrix<double>.Build.DenseOfRowArrays(
            times.Select(
                (_, i) =>
                    new[]
                    {
                        Math.Cos(Angle(i)),
                        Math.Sin(Angle(i)),
                        -Amplitude * Math.Sin(Angle(i)) * 2 * Math.PI * Length * Part(i) / DriftEvidence.Parts,
                    }
            )
        );
        (double LogEvidence, double Mean, double Variance) Reference(double stepVariance)
        {
            var covariance = Matrix<double>.Build.Dense(times.Length, times.Length, (i, j) =>
                (i == j ? 1 : 0) + (2 * stepVariance * Math.Min(Part(i), Part(j)) * Math.Cos(Angle(i) - Angle(j)))
            );
            var factor = covariance.Cholesky();
            var information = design.TransposeThisAndMultiply(factor.Solve(design));
            var estimate = information.Solve(design.TransposeThisAndMultiply(factor.Solve(errors)));
            var rest = errors - (design * estimate);
            var misfit = rest.DotProduct(factor.Solve(rest));
            var logEvidence = -0.5 * (misfit + factor.DeterminantLn + Math.Log(information.Determinant()));
            return (logEvidence, estimate[2], information.Inverse()[2, 2]);
        }

        var wave = new Sinusoid(frequency, Amplitude * Math.Cos(Phase), -Amplitude * Math.Sin(Phase));
        var fit = new DriftEvidence(residuals, wave).Of(size);

        var steady = Reference(0);
        var drifting = Reference(size / Length / DriftEvidence.Parts);
        Assert.Equal(drifting.LogEvidence - steady.LogEvidence, fit.LogRatio, 1e-5);
        Assert.Equal(drifting.Mean - steady.Mean, fit.Shift, 1e-9);
        Assert.Equal(Math.Sqrt(drifting.Variance - steady.Variance), fit.Deviation, 1e-9);
    }

    [Fact]
    public void Intervals_and_probabilities_are_calibrated_for_drifts_drawn_from_the_prior()
    {
        const int Segments = 200;
        const int LinesInEach = 3;
        var random = new RandomStream(1);
        double DrawSize() => random.Uniform() < 0.5 ? 0 : LineDrift.Sizes[random.Below(LineDrift.Sizes.Count)];
        var outcomes = new List<(bool Drifts, double Probability, bool IsCovered, bool WasCovered)>();
        for (var segment = 0; segment < Segments; segment++)
        {
            double? shared = random.Uniform() < 0.5 ? DrawSize() : null;
            double[] sizes = [.. Enumerable.Range(0, LinesInEach).Select(_ => shared ?? DrawSize())];
            var lines = Array.ConvertAll(sizes, size => new FittedLine(size, random));
            foreach (var (i, drift) in LineDrift.Of(lines.Select(line => (line.Draws, line.Evidence)), Length).Index())
            {
                var (lower, _, upper) = drift.Band();
                var steady = Quantiles.Band(lines[i].Draws);
                var isCovered = lower < FittedLine.Truth && FittedLine.Truth < upper;
                var wasCovered = steady.Lower < FittedLine.Truth && FittedLine.Truth < steady.Upper;
                outcomes.Add((sizes[i] > 0, drift.Probability, isCovered, wasCovered));
            }
        }

        Assert.InRange(outcomes.Average(line => line.IsCovered ? 1 : 0), 0.925, 0.975);
        Assert.InRange(outcomes.Average(line => line.WasCovered ? 1 : 0), 0.5, 0.75);
        Assert.All(outcomes.GroupBy(line => line.Probability > 0.5), group =>
            Assert.Equal(group.Average(line => line.Drifts ? 1 : 0), group.Average(line => line.Probability), 0.06)
        );
    }

    [Fact]
    public void A_filtered_wave_is_the_wave_s_samples_whitened()
    {
        double[] autocovariances = [2, 1.2, 0.1, -0.4];
        var wave = new Sinusoid(0.17, 0.6, -1.3);
        var samples = new double[40];
        wave.AddTo(samples, 1);
        var (filter, variance) = Levinson.Fit(autocovariances, highestOrder: 3);
        var whitened = new double[40];
        Levinson.Whiten(filter, variance, samples, whitened);

        var filtered = new double[40];
        wave.Filtered(filter.Terms, 1 / Math.Sqrt(variance)).AddTo(filtered, 1);

        Cases.Close(whitened[3..], filtered[3..], 1e-12);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(200)]
    public void A_line_that_grows_is_said_to_drift_and_its_steady_neighbour_is_not(int gap)
    {
        const int Samples = 1200;
        var values = new Autoregression([0.9]).Simulate(Samples, new RandomStream(3));
        for (var t = 0; t < Samples; t++)
        {
            values[t] += ((4 + (1.5 * t / Samples)) * double.CosPi(0.2 * t)) + (2 * double.SinPi(0.62 * t));
        }

        values.AsSpan(300, gap).Fill(double.NaN);

        var lines = Sweep.Run(new TimeSeries(values), s_quick).Shown.Segments[0].Lines;

        Assert.Equal(2, lines.Count);
        Assert.InRange(lines[0].DriftProbability.Value, 0.95, 1);
        Assert.InRange(lines[1].DriftProbability.Value, 0, 0.8);
        Assert.InRange(0.1, lines[0].FrequencyLower, lines[0].FrequencyUpper);
        Assert.InRange(0.31, lines[1].FrequencyLower, lines[1].FrequencyUpper);
    }

    [Fact]
    public void The_lines_of_the_airline_passengers_may_be_the_harmonics_of_a_year()
    {
        double[] passengers =
        [
            .. File.ReadLines(Repository.PathOf("examples/airline.csv"))
                .Skip(1)
                .Select(row => double.Parse(row.Split(',')[1], CultureInfo.InvariantCulture)),
        ];
        var settings = s_quick with { Transforms = [Transform.Log, Transform.Diff], Iterations = 1500 };

        var segment = Sweep.Run(new TimeSeries(passengers, Rate: 12), settings).Shown.Segments[0];

        Assert.Equal([1, 2, 3, 4, 5], segment.Lines.Select(line => Math.Round(line.Frequency)).Order());
        Assert.All(segment.Lines, line =>
        {
            Assert.InRange(Math.Round(line.Frequency), line.FrequencyLower, line.FrequencyUpper);
            Assert.InRange(line.DriftProbability.Value, 0.95, 1);
            Assert.Contains(segment.Peaks, peak => peak.IsLine && peak.FrequencyUpper == line.FrequencyUpper);
        });
    }

    [Fact]
    public void The_evidence_of_harmonics_is_their_integral_over_the_fundamental()
    {
        const double Step = 1e-6;
        double[] means = [0.2003, 0.137, 0.1001, 0.3998];
        double[] deviations = [2e-4, 1e-4, 1e-4, 3e-4];
        double Density(int line, double frequency) => Normal.PDF(means[line], deviations[line], frequency);
        double Moment(int power) =>
            Enumerable
                .Range(99_000, 2000)
                .Select(i => i * Step)
                .Sum(f => Step * Math.Pow(f, power) * Density(2, f) * Density(0, 2 * f) * Density(3, 4 * f));
        var fundamental = Moment(1) / Moment(0);
        (double, double)[] free = [.. means.Zip(deviations, (mean, deviation) => (mean, deviation * deviation))];

        var (logRatio, tied) = HarmonicFamily.Among(means, 500).Tie(free);

        Assert.Equal(Math.Log(means[2] * means[2] * Moment(0)), logRatio, 1e-6);
        Assert.Equal(4 * fundamental, tied[3].Mean, 1e-10);
        Assert.Equal(16 * ((Moment(2) / Moment(0)) - (fundamental * fundamental)), tied[3].Variance, 1e-12);
        Assert.Equal(free[1], tied[1]);
        Assert.Null(HarmonicFamily.Among([0.1, 0.137, 0.202], 500));
    }

    /// <summary>A strong line in white noise, fitted as steady by Gauss and Newton's steps.</summary>
    private sealed class FittedLine
    {
        public const double Truth = 0.21;
        private const double Amplitude = 200;

        public FittedLine(double size, RandomStream random)
        {
            var samples = random.Normals(Length);
            new DriftingLine(Truth, Amplitude, Math.Sqrt(2 * size / Length) / Amplitude).AddTo(samples, random);
            var wave = new Sinusoid(Truth, 1, 0);
            for (var step = 0; step < 4; step++)
            {
                wave = Improved(wave, samples, movesFrequency: step > 0);
            }

            wave.AddTo(samples, -1);
            Evidence = new DriftEvidence(samples, wave);
            var deviation = wave.Deviations(Length, logPsd: 0).Frequency;
            Draws = [.. random.Normals(1000).Select(score => wave.Frequency + (deviation * score))];
        }

        public DriftEvidence Evidence { get; }

        public double[] Draws { get; }

        private static Sinusoid Improved(Sinusoid wave, double[] samples, bool movesFrequency)
        {
            double[][] slopes = [new double[Length], new double[Length], new double[Length]];
            wave.Derivatives(-0.5 * (Length - 1), slopes[0], slopes[1], slopes[2]);
            double[] rest = [.. samples];
            wave.AddTo(rest, -1);
            var design = Matrix<double>.Build.DenseOfColumnArrays(movesFrequency ? slopes : slopes[1..]);
            var change = design.QR().Solve(Vector<double>.Build.Dense(rest));
            var frequency = wave.Frequency + (movesFrequency ? change[0] : 0);
            return new Sinusoid(frequency, wave.Cosine + change[^2], wave.Sine + change[^1]);
        }
    }
}
