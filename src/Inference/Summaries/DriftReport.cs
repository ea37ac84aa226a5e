using SdeCluster.Inference.Drift;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Trends;

namespace SdeCluster.Inference.Summaries;

/// <summary>Says what moves in a drifting noise: its power, the frequencies of its peaks, or else the power of the band that moves most clearly.</summary>
internal sealed class DriftReport
{
    private const int Intervals = 64;
    private const int Draws = 100;

    // An interval that says nothing still ends at a number.
    private const double LargestLog = 700;

    // In the log of a power, and in that of a peak over the troughs beside it.
    private const double LeastMove = 0.2;
    private const double LeastProminence = 1;

    private readonly Problem _problem;
    private readonly FittedDrift _drift;
    private readonly int[] _samples;
    private readonly double[] _grid;
    private readonly Movement _power;

    public DriftReport(Problem problem, FittedDrift drift, Extent range)
    {
        (_problem, _drift) = (problem, drift);
        _samples =
        [
            .. Enumerable
                .Range(0, Intervals + 1)
                .Select(i => range.Start + (int)((long)i * (range.Length - 1) / Intervals))
                .Distinct(),
        ];
        _grid = Grid(range.Length);
        var spectra = Array.ConvertAll(_samples, t => new DriftingSpectra(
            drift,
            (t - range.Start + 0.5) / range.Length,
            Draws
        ));

        // By time, draw and frequency.
        var logs = Array.ConvertAll(spectra, one =>
        {
            var draws = new double[one.Source.Count][];
            one.Source.Visit(_grid, (d, curve) => draws[d] = [.. curve]);
            return draws;
        });
        _power = OfPowers(Moving.Power, spectra.Select(one => one.Variances()));

        List<Movement> movements =
        [
            .. _power.IsCredible && _power.Size > LeastMove ? [_power] : Array.Empty<Movement>(),
            .. Peaks(logs).Where(peak => peak.IsCredible),
        ];
        var band = Bands(logs, range.Length)
            .Where(one => one.Size > (movements.Contains(_power) ? _power.Size : 0) + (2 * LeastMove))
            .MaxBy(one => one.Clearness * one.Size);
        if (
            band is not null
            && !movements.Exists(one => one.What == Moving.PeakFrequency)
            && (band.IsCredible || movements.Count == 0)
        )
        {
            movements.Add(band);
        }

        Changes = [.. movements.DefaultIfEmpty(_power).Select(movement => movement.Describe(problem.Series.Times))];
    }

    public GradualChange[] Changes { get; }

    /// <param name="frequencies">The segment's, in cycles a sample.</param>
    public NoiseDrift Describe(double[] frequencies)
    {
        var final = new DriftingSpectra(_drift, 1, Draws).Source;
        var logs = Array.ConvertAll(frequencies, frequency =>
            _problem.LogPsdOffset(frequency) + (2 * Math.Log(_problem.GainAt(_samples[^1])))
        );
        final.Visit(frequencies, (_, curve) => Blas.AddMultiple(curve, 1.0 / final.Count, logs));
        double[] Column(Func<Estimate, double> value) =>
            [.. _power.Values.Select(estimate => _power.InUserUnits(value(estimate)))];
        return new(
            [.. _samples.Select(t => t + 1)],
            Column(one => one.Mean),
            Column(one => one.Lower),
            Column(one => one.Upper),
            Array.ConvertAll(logs, log => Math.Round(log, 5))
        );
    }

    // Even in the logarithm at first, and then even.
    private static double[] Grid(int length)
    {
        const double Ratio = 0.02,
            Step = 0.001;
        List<double> grid = [0];
        for (var frequency = 1.0 / length; frequency < 0.5; frequency += Math.Min(Ratio * frequency, Step))
        {
            grid.Add(frequency);
        }

        return [.. grid, 0.5];
    }

    private static Estimate Of(IEnumerable<double> draws) =>
        Quantiles.Band([.. draws]) is var (lower, median, upper)
            ? new(median, (upper - lower) / (2 * Estimate.Deviations95))
            : default;

    private static int Climb(double[] curve, int from)
    {
        var step = from + 1 < curve.Length && curve[from + 1] > curve[from] ? 1 : -1;
        while (from + step >= 0 && from + step < curve.Length && curve[from + step] > curve[from])
        {
            from += step;
        }

        return from;
    }

    private static bool IsPeak(double[] curve, int top)
    {
        bool Falls(IEnumerable<double> side) =>
            side.TakeWhile(value => value <= curve[top]).Any(value => value < curve[top] - LeastProminence);
        return Falls(curve.Take(top).Reverse()) && Falls(curve.Skip(top + 1));
    }

    private Movement OfPowers(Moving what, IEnumerable<double[]> powers) =>
        new(
            what,
            _samples,
            [.. powers.Zip(_samples, (draws, t) => Of(draws.Select(power => _problem.LogPowerAt(t, Math.Log(power)))))],
            log => Math.Exp(Math.Min(log, LargestLog))
        );

    // Each peak of the middle time is followed both ways, for as long as it stands out.
    private IEnumerable<Movement> Peaks(double[][][] logs)
    {
        var means = Array.ConvertAll(logs, draws => _grid.Select((_, j) => draws.Average(draw => draw[j])).ToArray());
        var middle = means.Length / 2;
        foreach (var top in Enumerable.Range(0, _grid.Length).Where(j => IsPeak(means[middle], j)))
        {
            SortedList<int, int> places = [];
            foreach (var step in (int[])[-1, 1])
            {
                for (
                    var (i, place) = (middle, top);
                    i >= 0 && i < means.Length && IsPeak(means[i], place = Climb(means[i], place));
                    i += step
                )
                {
                    places[i] = place;
                }
            }

            Estimate At(int i, int place) =>
                Of(logs[i].Select(draw => _grid[Climb(draw, place)])) is var own
                    ? own with
                    {
                        Deviation = Math.Max(own.Deviation, 0.5 * (_grid[place + 1] - _grid[place])),
                    }
                    : default;
            var rate = _problem.Series.Rate;
            yield return new(
                Moving.PeakFrequency,
                [.. places.Keys.Select(i => _samples[i])],
                [.. places.Select(entry => At(entry.Key, entry.Value))],
                frequency => rate * Math.Clamp(frequency, _grid[1], 0.5)
            )
            {
                Band = (rate * _grid[places.Values.Min()], rate * _grid[places.Values.Max()]),
            };
        }
    }

    // Octaves, at every half of one.
    private IEnumerable<Movement> Bands(double[][][] logs, int length)
    {
        const int FewestCycles = 4;
        var octaves = Enumerable
            .Range(0, 64)
            .Select(k => 0.25 * Math.Pow(2, -0.5 * k))
            .TakeWhile(low => low * length > FewestCycles)
            .Select(low => (Low: low, High: 2 * low));
        return (_drift.Bands.Length > 0 ? _drift.Bands.Select(band => (band.Low, band.High)) : octaves).Select(band =>
        {
            int[] inside =
            [
                .. Enumerable.Range(1, _grid.Length - 1).Where(j => _grid[j] > band.Low && _grid[j] <= band.High),
            ];
            double Power(double[] draw) => inside.Sum(j => 2 * (_grid[j] - _grid[j - 1]) * Math.Exp(draw[j]));
            return OfPowers(Moving.BandPower, logs.Select(draws => Array.ConvertAll(draws, Power))) with
            {
                Band = (_problem.Series.Rate * band.Low, _problem.Series.Rate * band.High),
            };
        });
    }
}
