using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Trends;

/// <summary>
/// Tells the jumps and corners of a waveform from changes.
/// </summary>
internal static class WaveformShocks
{
    private const int FewestPeriods = 4;

    // These are shares of the period, or of the swing within it.
    private const double Evenness = 0.02;
    private const double WidestPulse = 0.2;
    private const double MostDrift = 0.25;

    /// <summary>
    /// A sawtooth's drops, a triangle's corners and the edges of brief pulses come at even intervals, and bring the mean back to where it
    /// was. If the model's shocks are such, this gives the steps that are far larger, and otherwise null. A square wave stays as changes,
    /// since it dwells at each level.
    /// </summary>
    public static Shock[]? Beyond(MeanModel model)
    {
        if (model.Shocks.Length < FewestPeriods)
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
            places.Length >= each * FewestPeriods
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

    /// <summary>
    /// The fit with only those shocks that are plain to the eye. A waveform has jumps and corners of its own, which any likelihood of
    /// independent innovations takes for changes. So a shock must also stand out from the residuals themselves, of which one counts in
    /// each of their correlation times.
    /// </summary>
    public static MeanFit WithPlainShocks(MeanFit fit, bool heavyTails)
    {
        const int Reach = 256;
        const double LeastGain = 16;
        var before = fit;
        while (fit.Model.Shocks is [_, ..] shocks)
        {
            var smoothed = KalmanFilter.Smooth(fit.Model);
            var residuals = Array.ConvertAll(smoothed.Residuals(), residual => double.IsNaN(residual) ? 0 : residual);
            Blas.AddMultiple(fit.Model.Cycles?.Values ?? [], -1, residuals);
            var mean = smoothed.Mean(columns: ..0);
            var segments = Extent.Between([.. shocks.Select(shock => shock.Position)], residuals.Length);
            bool IsPlain(Shock shock, int j)
            {
                var at = shock.Position;
                var near = residuals.AsSpan(Math.Max(at - Reach, 0)..Math.Min(at + Reach, residuals.Length));
                var correlations = Autocorrelations.Of(near, near.Length / 4);
                var variance = Blas.Dot(near, near) / near.Length * ((2 * Blas.Dot(correlations, correlations)) - 1);
                var own = mean[Math.Max(at - Reach, segments[j].Start)..Math.Min(at + Reach, segments[j + 1].End)];
                var bend = shock.Kind == ShockKind.Turn ? Preparing.Transforms.Detrend(own) : own;
                Blas.Centre(bend, bend);
                return 0.5 * Blas.Dot(bend, bend)
                    > LeastGain * variance * Math.Pow(fit.Model.Growth?.Gains[at] ?? 1, 2);
            }

            Shock[] plain = [.. shocks.Where(IsPlain)];
            if (plain.Length == shocks.Length)
            {
                break;
            }

            fit = MeanFit.Of(fit.Model with { Shocks = plain });
            fit = heavyTails ? fit.Reweighed().Reweighed() : fit;
        }

        return fit == before ? fit : fit.Refined(heavyTails);
    }
}
