using SdeCluster.Inference.Drift;
using SdeCluster.Inference.Models.Missing;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Inference.Trends;

namespace SdeCluster.Inference.Results;

/// <summary>Predicts from a result and its components. The noise is a long autoregression with each segment's background for its spectrum.</summary>
internal sealed class Predictor
{
    public const int MostAhead = 1_000_000;

    private const int LongestFilter = 256;

    // Each missing sample costs the square of the filter's length.
    private const double MostWork = 4e9;

    private readonly SweepResult _result;
    private readonly IReadOnlyList<double> _regression;
    private readonly IReadOnlyList<double> _residual;
    private readonly double[] _noise;
    private readonly double[] _trend;
    private readonly double[] _doubt;
    private readonly double[] _gains;
    private readonly (double Mean, double Variance) _usualEffect;

    /// <param name="result">It has a mean.</param>
    /// <param name="regression">As in <see cref="Components"/>.</param>
    /// <param name="residual">Likewise.</param>
    public Predictor(SweepResult result, IReadOnlyList<double> regression, IReadOnlyList<double> residual)
    {
        var mean = result.Mean!;
        (_result, _regression, _residual) = (result, regression, residual);
        _trend = FittedMean.BySample(mean.Index, mean.Trend);
        _doubt = FittedMean.BySample(mean.Index, mean.TrendSd);
        _gains = FittedMean.BySample(mean.Index, mean.Gain);
        _noise = [.. residual.Select((value, t) => value / _gains[t])];
        result.Outliers.ToList().ForEach(outlier => _noise[outlier.Index - 1] = double.NaN);
        result.Events.ToList().ForEach(one => _noise.AsSpan((one.Start - 1)..one.End).Fill(double.NaN));
        var usual = PreparedSeries.Present(regression).Average();
        _usualEffect = (usual, PreparedSeries.Present(regression).Average(effect => Math.Pow(effect - usual, 2)));
    }

    private int Length => _noise.Length;

    public static Predictor Of(TimeSeries series, SweepResult result)
    {
        var parts = Components.Of(series, result);
        return new Predictor(result, parts.Regression, parts.Residual);
    }

    public List<Prediction> InGaps() =>
        [
            .. _result
                .Shown.Segments.GroupBy(segment => segment.Spectrum ?? segment.Start)
                .Where(shared =>
                    Enumerable
                        .Range(shared.First().Start - 1, shared.Last().End - shared.First().Start + 1)
                        .Any(t => double.IsNaN(_residual[t]))
                )
                .SelectMany(shared =>
                {
                    var noise = NoiseOf([.. shared], ahead: 0);
                    return shared.SelectMany(segment =>
                    {
                        var count = segment.End - segment.Start + 1;
                        var (lines, usual) = (
                            LineSum.Of(segment, _result.Series.Rate, segment.Start, count),
                            UsualGain(segment)
                        );
                        return Enumerable
                            .Range(segment.Start - 1, count)
                            .Where(t => double.IsNaN(_residual[t]))
                            .Select(t =>
                                At(
                                    t,
                                    _trend[t],
                                    _doubt[t],
                                    _gains[t],
                                    usual,
                                    lines,
                                    t + 1 - segment.Start,
                                    noise[t + 1 - shared.First().Start]
                                )
                            );
                    });
                }),
        ];

    // The trend goes on along its tangent. One that has bent may bend as much again.
    public List<Prediction> Ahead(int count)
    {
        SettingsRules.Require(
            count is >= 1 and <= MostAhead,
            $"From 1 to {MostAhead} samples can be predicted ahead, not {count}."
        );
        var last = _result.Shown.Segments[^1];
        SegmentSpectrum[] shared =
        [
            .. _result.Shown.Segments.Where(segment =>
                segment == last || (segment.Spectrum is not null && segment.Spectrum == last.Spectrum)
            ),
        ];
        var slope = _trend[^1] - _trend[^2];
        var ofSlope =
            slope == 0
                ? 0
                : (last.SlopeUpper - last.SlopeLower ?? 0) / (2 * Estimate.Deviations95 * _result.Series.Rate);
        var half = (last.End - last.Start) / 2;
        var bend =
            _result.Mean!.Shape == TrendShape.Smooth && half > 1
                ? Math.Sqrt(
                    Enumerable
                        .Range(last.Start, half)
                        .Average(t =>
                            Math.Pow((_trend[t + half] - _trend[t + half - 1] - (_trend[t] - _trend[t - 1])) / half, 2)
                        )
                )
                : 0;
        ofSlope = Math.Max(ofSlope, _doubt[^1] - _doubt[^2]);
        var (noise, usual) = (NoiseOf(shared, count), UsualGain(last));
        var lines = LineSum.Of(last, _result.Series.Rate, Length + 1, count);
        return
        [
            .. Enumerable
                .Range(1, count)
                .Select(ahead =>
                {
                    var trend = _trend[^1] + (slope * ahead);
                    var gain =
                        _gains[^1]
                        * (
                            _result.Mean.NoiseGrowth > 0 && _trend[^1] > 0
                                ? Math.Pow(Math.Max(trend / _trend[^1], 0), _result.Mean.NoiseGrowth)
                                : 1
                        );
                    var doubt = double.Hypot(_doubt[^1] + (ofSlope * ahead), 0.5 * bend * ahead * ahead);
                    return At(
                        Length + ahead - 1,
                        trend,
                        doubt,
                        gain,
                        usual,
                        lines,
                        ahead - 1,
                        noise[^(count + 1 - ahead)]
                    );
                }),
        ];
    }

    private double UsualGain(SegmentSpectrum segment) => _gains[(segment.Start - 1)..segment.End].Average();

    private Prediction At(
        int t,
        double trend,
        double doubt,
        double gain,
        double usual,
        LineSum lines,
        int place,
        Noise noise
    )
    {
        var effect = t < Length && double.IsFinite(_regression[t]) ? (Mean: _regression[t], Variance: 0) : _usualEffect;
        var mean = trend + effect.Mean + (lines.Values[place] * gain / usual);
        var ofLines = lines.Variances[place] * Math.Pow(gain / usual, 2);
        var ofMean = Estimate.Deviations95 * Math.Sqrt((doubt * doubt) + ofLines);

        // Near the samples, the noise that they show makes up for an error in the level.
        var ofTrend = doubt - (noise.Carried * _doubt[Math.Min(t, Length - 1)]);
        var ofValue =
            Estimate.Deviations95
            * Math.Sqrt((ofTrend * ofTrend) + ofLines + effect.Variance + (gain * gain * noise.Variance));
        var value = mean + (gain * noise.Mean);
        return new Prediction(t + 1, mean, mean - ofMean, mean + ofMean, value, value - ofValue, value + ofValue);
    }

    // At each sample of some segments that share a spectrum, and then at those ahead.
    private Noise[] NoiseOf(SegmentSpectrum[] shared, int ahead)
    {
        var first = shared[0].Start - 1;
        var n = shared[^1].End - first;
        int[] missing = [.. Enumerable.Range(0, n).Where(t => double.IsNaN(_noise[first + t]))];
        var order = (int)Math.Min(Math.Min(LongestFilter, n - 1), Math.Sqrt(MostWork / (missing.Length + 1)));
        var (filter, variance) = Levinson.Fit(Autocovariances(shared[^1], order, isFinal: ahead > 0), order);
        double[] means =
        [
            .. _noise[first..(first + n)].Select(value => double.IsNaN(value) ? 0 : value),
            .. new double[ahead],
        ];
        double[] carried =
        [
            .. _noise[first..(first + n)].Select(value => double.IsNaN(value) ? 0.0 : 1),
            .. new double[ahead],
        ];
        var (variances, response) = (new double[n + ahead], new double[n + ahead]);
        var gaps = new GapRegression();
        while (missing.Length > 0 && !gaps.Factorise(filter.Terms, variance, n, missing, 0) && filter.Order > 0)
        {
            variance *= filter.VarianceRatio(filter.Order / 2);
            filter.SetReflections(filter.Reflections, filter.Order / 2);
        }

        if (missing.Length > 0)
        {
            missing.Zip(gaps.Variances()).ToList().ForEach(gap => variances[gap.First] = gap.Second);
        }

        foreach (var values in new[] { means, carried })
        {
            if (missing.Length > 0)
            {
                gaps.Regress(values.AsSpan(0, n), mean: 0);
                gaps.Complete(values, meanShift: 0);
            }

            Levinson.Colour(filter, values, n);
        }

        if (ahead > 0)
        {
            response[n] = 1;
            Levinson.Colour(filter, response, n);
        }

        double squares = 0;
        for (var t = n; t < n + ahead; t++)
        {
            squares += response[t] * response[t];
            variances[t] = variance * squares;
        }

        // A gap in a drifting noise is filled by the average spectrum, at the power of its own time.
        if (ahead == 0 && shared[0].Drift is { } drift)
        {
            double[] powers =
            [
                .. drift.Power.Zip(drift.Index, (power, index) => power / Math.Pow(_gains[index - 1], 2)),
            ];
            var (knots, usual) = (new Knots(drift.Index), powers.Average());
            var logs = Array.ConvertAll(powers, power => Math.Log(power / usual));
            Array.ForEach(missing, t => variances[t] *= Math.Exp(knots.At(logs, first + t + 1)));
        }

        return [.. means.Select((mean, t) => new Noise(mean, variances[t], carried[t]))];
    }

    // By the trapezoid rule, at a gain of 1.
    private double[] Autocovariances(SegmentSpectrum segment, int order, bool isFinal)
    {
        var (logs, usual) =
            isFinal && segment.Drift is { } drift
                ? (drift.FinalLogPsd, _gains[^1])
                : (segment.BackgroundLogPsd ?? segment.LogPsdMean, UsualGain(segment));
        var (frequencies, highest) = (segment.Frequency, 0.5 * _result.Series.Rate);
        var autocovariances = new double[order + 1];
        for (var j = 0; j < frequencies.Count; j++)
        {
            var next = j + 1 < frequencies.Count ? frequencies[j + 1] : (2 * highest) - frequencies[j];
            var sides = _result.Settings.OneSided && j > 0 && frequencies[j] < highest * (1 - 1e-12) ? 2 : 1;
            var power = (next - frequencies[Math.Max(j - 1, 0)]) * Math.Exp(logs[j]) / (sides * usual * usual);
            Waves.Add(frequencies[j] / _result.Series.Rate, power, 0, 0, autocovariances);
        }

        return autocovariances;
    }

    /// <param name="Mean">Given the samples.</param>
    /// <param name="Variance">Likewise.</param>
    /// <param name="Carried">What the mean would be if every sample were 1.</param>
    private readonly record struct Noise(double Mean, double Variance, double Carried);
}
