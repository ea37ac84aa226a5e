using MathNet.Numerics.Statistics;
using SdeCluster.Inference.Studies;

namespace SdeCluster.Inference.Tests.Studies;

public class KnownProcessTests
{
    [Fact]
    public void Every_sample_from_the_first_has_the_variance_that_the_spectrum_implies()
    {
        var piece = new Piece(6, [2.7607, -3.8106, 2.6535, -0.9238], NoiseSd: 2);
        var variance = Enumerable.Range(0, 4000).Average(j => Math.Exp(piece.At(0).LogPsd((j + 0.5) / 8000)));
        var series = Enumerable
            .Range(0, 20_000)
            .Select(seed => new KnownProcess("x", [piece]).Simulate(new(seed)))
            .ToList();

        Assert.All(Enumerable.Range(0, 6), t =>
            Assert.Equal(1, series.Average(one => one[t] * one[t]) / variance, 0.04)
        );
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 0.9)]
    public void Pieces_are_independent_unless_they_continue(bool continuing, double correlation)
    {
        var series = Enumerable
            .Range(0, 5000)
            .Select(seed => new KnownProcess("x", [new(3, [0.9]), new(3, [0.9])], continuing).Simulate(new(seed)))
            .ToList();

        Assert.Equal(
            correlation,
            Correlation.Pearson(series.Select(one => one[2]), series.Select(one => one[3])),
            0.04
        );
    }

    [Fact]
    public void An_ARMA_process_has_its_textbook_covariances_from_the_first_sample_and_in_its_spectrum()
    {
        const double Phi = 0.8;
        const double Theta = 0.5;
        var process = new KnownProcess("x", [new Piece(3, [Phi]) { Ma = [Theta] }]).Checked();
        var first = (1 + (Phi * Theta)) * (Phi + Theta) / (1 - (Phi * Phi));
        double[] expected = [(1 + (2 * Phi * Theta) + (Theta * Theta)) / (1 - (Phi * Phi)), first, Phi * first];
        var series = Enumerable.Range(0, 40_000).Select(seed => process.Simulate(new(seed))).ToList();

        Cases.Close(expected, expected.Select((_, lag) => series.Average(one => one[0] * one[lag])), 0.15);
        Cases.Close(expected, expected.Select((_, lag) => Autocovariance(process, lag)), 1e-9);
    }

    [Theory]
    [InlineData("exp(2.5 * bump(0.2, 0.04))")]
    [InlineData("1 / (f + 0.01)")]
    [InlineData("1 + resonance(0.11, 0.9)")]
    public void A_process_given_by_its_density_has_the_autocovariance_that_it_implies(string formula)
    {
        var process = new KnownProcess("x", [new Piece(65_000, [], NoiseSd: 2) { Spectrum = formula }]).Checked();
        var series = process.Simulate(new(1));
        var variance = Autocovariance(process, 0);
        int[] lags = [0, 1, 2, 3, 5, 10, 30];

        Cases.Close(
            lags.Select(lag => Autocovariance(process, lag) / variance),
            lags.Select(lag => series.Zip(series.Skip(lag), (a, b) => a * b).Average() / variance),
            0.04
        );
    }

    [Fact]
    public void A_peak_that_falls_between_the_simulated_frequencies_is_refused()
    {
        var process = new KnownProcess("x", [new Piece(100, []) { Spectrum = "resonance(0.25, 0.9999999)" }]);

        Assert.Contains("too narrow", Assert.Throws<InvalidInputException>(() => process.Simulate(new(1))).Message);
    }

    [Fact]
    public void A_line_of_random_phase_adds_a_cosine_to_the_autocovariance()
    {
        var process = new KnownProcess("x", [new Piece(4, [])]) { Lines = [new KnownLine(0.125, 2)] };
        var series = Enumerable.Range(0, 20_000).Select(seed => process.Simulate(new(seed))).ToList();

        Cases.Close(
            [3, Math.Sqrt(2), 0, -Math.Sqrt(2)],
            Enumerable.Range(0, 4).Select(lag => series.Average(one => one[0] * one[lag])),
            0.08
        );
    }

    [Fact]
    public void The_varying_coefficient_is_the_papers() =>
        Assert.Equal(-0.5 + (100.0 / 500), new Piece(500, [-0.5], FinalAr: [0.5]).At(99).Coefficients[0], 1e-12);

    private static double Autocovariance(KnownProcess process, int lag)
    {
        var spectrum = process.At(0);
        var frequencies = Enumerable.Range(0, 4000).Select(j => (j + 0.5) / 8000);
        return frequencies.Average(f => Math.Exp(spectrum.LogPsd(f)) * double.CosPi(2 * f * lag));
    }
}
