using SdeCluster.Inference.Summaries;

namespace SdeCluster.Inference.Tests.Summaries;

public class SharpCurveTests
{
    [Theory]
    [InlineData(0.11, 0.999)]
    [InlineData(0.3001, 0.9999999)]
    [InlineData(0.0004, 0.999)]
    public void An_AR2_has_its_closed_form_variance_however_sharp(double frequency, double radius)
    {
        var first = 2 * radius * double.CosPi(2 * frequency);
        var second = -radius * radius;
        var variance = (1 - second) / ((1 + second) * (((1 - second) * (1 - second)) - (first * first)));

        var spectrum = new RationalSpectrum(KnownArma.Draw(KnownArma.Pair(frequency, radius)));

        Assert.Equal(1, spectrum.Power(0, 0.5) / variance, 1e-4);
    }

    [Fact]
    public void A_band_of_a_nearly_random_walk_has_its_closed_form_power()
    {
        const double Phi = 0.99999;
        static double Below(double frequency) =>
            2 / Math.PI * Math.Atan((1 + Phi) / (1 - Phi) * double.TanPi(frequency)) / (1 - (Phi * Phi));

        var spectrum = new RationalSpectrum(KnownArma.Draw([-Phi]));

        Assert.Equal(1, spectrum.Power(1e-6, 0.2) / (Below(0.2) - Below(1e-6)), 1e-4);
    }

    [Fact]
    public void A_million_samples_show_a_mode_that_a_zero_beside_it_hides_from_an_even_grid()
    {
        const int Length = 1_000_001;
        CurveDraw[] curves = [KnownArma.Draw(KnownArma.Pair(0.2501, 0.999999), KnownArma.Pair(0.2501, 0.99998))];

        var band = CurveBand.AtFourierFrequencies(curves, Length);

        var direct = curves[0].Model.Curves(CurveBand.FourierFrequencies(Length))(curves[0].Parameters).ToArray();
        Assert.InRange(direct.Max(), 3, 7);
        Cases.Close(direct, band.Mean, 0.01);
        Assert.InRange(CurveGrid.FourierIndices(curves, Length).Length, 2048, 2500);
    }

    [Theory]
    [InlineData(0, 40)]
    [InlineData(0.9, 500)]
    [InlineData(0.999, 300)]
    [InlineData(-0.8, 101)]
    public void The_variance_of_a_mean_is_that_of_the_summed_autocovariances(double phi, int n)
    {
        var sum = n + (2 * Enumerable.Range(1, n - 1).Sum(lag => (n - lag) * Math.Pow(phi, lag)));
        var expected = sum / (1 - (phi * phi)) / n / n;

        var variance = LevelPosterior.VariancesOfMean([KnownArma.Draw([-phi])], [n], usualLength: n + 7)[0];

        Assert.Equal(1, variance / expected, 0.02);
    }
}
