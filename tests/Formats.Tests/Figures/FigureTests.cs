using System.Numerics;
using System.Xml.Linq;
using SdeCluster.Formats.Figures;
using SdeCluster.Inference;
using SdeCluster.Inference.Preparing;
using static SdeCluster.Formats.Tests.Examples;

namespace SdeCluster.Formats.Tests.Figures;

public sealed class FigureTests
{
    [Fact]
    public void Power_laws_and_slow_cycles_open_on_a_log_axis()
    {
        Assert.True(OpeningView.IsLogarithmic([Segment(f => -Math.Log(f + 1e-4))]));
        Assert.True(OpeningView.IsLogarithmic([Segment(f => Autoregression(f, 0.99))]));
        Assert.True(OpeningView.IsLogarithmic([WithLines(400, 5)]));
        Assert.True(OpeningView.IsLogarithmic([WithLines(5, 95, 400)]));
    }

    [Theory]
    [InlineData("40|20|0", "time (years) after 40")]
    [InlineData("23:59:59|00:00:00|00:00:01", "time (years) after 23:59:59")]
    public void Times_that_do_not_rise_are_drawn_from_the_first(string times, string title)
    {
        var scale = new TimeScale(
            new TimeSeries([1, 2, 3], Rate: 0.05) { TimeUnit = "year", Times = times.Split('|') }
        );

        Assert.Equal(title, scale.Axis.Title);
        Assert.Equal([0, 20, 40], scale.Of(0, 1, 2));
    }

    [Fact]
    public void Times_of_day_are_drawn_without_a_day()
    {
        var scale = new TimeScale(new TimeSeries([1, 2, 3]) { Times = ["09:00:00", "10:00:00", "11:00:00"] });
        var line = new Line("", "#000000", scale.Of(0, 1, 2), [1, 2, 3]);

        var drawn = XDocument.Parse(SvgFigure.Of(new Figure("series", "", "", scale.Axis, new Axis("y"), [line])));

        var texts = drawn
            .Descendants()
            .Where(node => node.Name.LocalName == "text")
            .Select(node => node.Value)
            .ToList();
        Assert.Contains("time of day", texts);
        Assert.Contains("10:00:00", texts);
    }

    [Fact]
    public void Other_spectra_open_on_a_linear_axis()
    {
        Assert.False(OpeningView.IsLogarithmic([Segment(f => Autoregression(f, 0.9, -0.9))]));
        Assert.False(OpeningView.IsLogarithmic([Segment(f => Autoregression(f, 0.5), peaks: PeakAt(0))]));
        Assert.False(OpeningView.IsLogarithmic([Segment(f => 0.3 * Math.Exp(-100 * f))]));
        Assert.False(OpeningView.IsLogarithmic([Segment(_ => 0, peaks: PeakAt(0.01, probability: 0.6))]));
        Assert.False(OpeningView.IsLogarithmic([WithLines(11, 100)]));
    }

    [Fact]
    public void Most_of_the_samples_decide_for_all_segments()
    {
        var pink = Segment(f => -Math.Log(f + 1e-4));

        Assert.True(OpeningView.IsLogarithmic([pink, Segment(_ => 0, 200), Segment(_ => 0, 200)]));
        Assert.False(OpeningView.IsLogarithmic([pink, Segment(_ => 0, 3000)]));
    }

    [Fact]
    public void Thinning_keeps_the_lowest_frequencies_and_a_spike_of_one_point()
    {
        double[] curve = [.. Enumerable.Range(1, 500_001).Select(j => -Math.Log(j))];
        curve[123_457] += 0.5;

        var kept = Thinning.Spectrum(curve);

        Assert.Equal(Enumerable.Range(0, 200), kept[..200]);
        Assert.Superset(new HashSet<int> { 123_456, 123_457, 123_458, 500_000 }, kept.ToHashSet());
        Assert.InRange(kept.Length, 2000, 5000);
    }

    [Fact]
    public void A_slow_line_is_a_stem_at_its_own_frequency_on_the_file_s_log_axis()
    {
        var result = Result(WithLines(400));
        var series = new TimeSeries([.. Enumerable.Range(0, 1000).Select(t => Math.Sin(t * t))]);

        var figure = new SpectrumFigures(Problem.Prepare(series, result.Settings)).Of(result).Single();

        var stem = figure.Layers.OfType<Line>().Single(line => line.X.Count == 2);
        Assert.Equal([0.0025, 0.0025], stem.X);
        Assert.Equal([0, 3], stem.Y);
        var labels = XDocument.Parse(SvgFigure.Of(figure)).Descendants().Select(element => element.Value);
        Assert.Superset(new HashSet<string> { "0.002", "0.01", "0.1", "background", "line" }, labels.ToHashSet());
    }

    [Fact]
    public void Arma_is_compared_with_the_spline_but_is_no_point_of_a_curve_over_M()
    {
        var result = Result(Segment(_ => 0));

        var figures = ModelFigures
            .Evidence(result.Models)
            .Concat(ModelFigures.Convergence(result))
            .ToDictionary(figure => figure.Id);

        Assert.Equal([-105, -101], figures["evidence"].Layers.OfType<Points>().First().Y);
        Assert.Equal([10, 20], figures["convergence"].Layers.OfType<Points>().Single().X);
        Assert.Contains(figures["convergence"].Layers, layer => layer.Name == "ARMA");
        Assert.Equal(["spline", "ARMA"], figures["kernels"].X.Categories);
    }

    private static double Autoregression(double frequency, params double[] coefficients)
    {
        var terms = coefficients.Select((a, k) => a * Complex.FromPolarCoordinates(1, Math.Tau * frequency * (k + 1)));
        return -2 * Math.Log(terms.Aggregate(Complex.One, Complex.Subtract).Magnitude);
    }
}
