using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Summaries;

/// <summary>Turns values of the standardised series back into the units of the transformed one.</summary>
internal sealed class SeriesScale
{
    private readonly double _deviation;
    private readonly double _meanInDeviations;

    public SeriesScale(Analysis analysis)
    {
        _deviation = Math.Exp(0.5 * (analysis.LogPsdOffset(0) + Math.Log(analysis.Series.Rate)));

        // Each sample gives the mean, but for rounding and dither. Summing their differences keeps its digits.
        double MeanBy(int t) => (analysis.Series.Values[t] / _deviation) - analysis.Standardised[t];
        var first = MeanBy(0);
        _meanInDeviations = first + Enumerable.Range(0, analysis.Standardised.Length).Average(t => MeanBy(t) - first);
    }

    public double Amplitude(double standardised) =>
        Math.Clamp(standardised * _deviation, double.MinValue, double.MaxValue);

    public double Level(double standardised) => Amplitude(_meanInDeviations + standardised);
}
