using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Trends;

/// <summary>
/// Tells shocks that are a waveform from changes: a sawtooth's drops, a triangle's corners, or the edges of brief pulses. They come
/// at even intervals, and bring the mean back to where it was. A square wave stays as changes, since it dwells at each level.
/// </summary>
internal static class RepeatingShocks
{
    private const int FewestPeriods = 4;

    // These are shares of the period, or of the swing within it.
    private const double Evenness = 0.02;
    private const double WidestPulse = 0.2;
    private const double MostDrift = 0.25;

    /// <summary>If the model's shocks are a waveform, the steps that are far larger than its own. Otherwise null.</summary>
    public static Shock[]? Beyond(MeanModel model)
    {
        if (model.Shocks.Length <= FewestPeriods)
        {
            return null;
        }

        var smoothed = KalmanFilter.Smooth(model);
        double[] sizes = [.. model.Shocks.Select((_, j) => Math.Abs(smoothed.StepAt(j).Mean))];
        var usual = Quantiles.Of([.. sizes], 0.7);
        int[] places = [.. model.Shocks.Where((_, j) => sizes[j] >= 0.5 * usual).Select(shock => shock.Position)];
        var mean = smoothed.Mean(columns: ..model.Degree);
        Blas.AddMultiple(smoothed.Walk(), 1, mean);
        double Over(int apart, Func<int, int, double> measure, double quantile = 0.5) =>
            Quantiles.Of([.. places.Zip(places.Skip(apart), measure)], quantile);
        double Interval(int apart, double quantile = 0.5) => Over(apart, (from, to) => to - from, quantile);
        bool Repeat(int each) =>
            places.Length > (each * (FewestPeriods - 1)) + 1
            && Interval(each) is var period
            && Over(each, (from, to) => Math.Abs(to - from - period)) <= Math.Max(1, Evenness * period)
            && Over(each, (from, to) => Math.Abs(mean[to] - mean[from]))
                < MostDrift * Over(each, (from, to) => mean[from..to].Max() - mean[from..to].Min());

        // The steps that follow a burst are even too, but lie together.
        var isWaveform =
            places[^1] - places[0] > EventSearch.Longest
            && (Repeat(1) || (Repeat(2) && (usual == 0 || Interval(1, 0.25) < WidestPulse * Interval(2))));
        return isWaveform ? [.. model.Shocks.Where((_, j) => sizes[j] > 1.5 * usual)] : null;
    }
}
