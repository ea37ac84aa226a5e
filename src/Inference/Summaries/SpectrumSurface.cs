using SdeCluster.Inference.Drift;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Summaries;

/// <summary>
/// The spectrum at each of a grid of times, over all partitions: each draw gives the segment that holds that time, or its drift does.
/// A line's power is spread over the width of the nearest column.
/// </summary>
internal sealed class SpectrumSurface
{
    private const int Intervals = 128;
    private const int MostDraws = 1000;

    private readonly Problem _problem;
    private readonly List<Moment> _moments = [];

    private SpectrumSurface(Problem problem, PooledDraws pooled, bool moves)
    {
        _problem = problem;
        var length = problem.Partitions.Length;
        var times =
            problem.Partitions.MaxSegments == 1 && !(problem.Mean?.Growth > 0) && !moves
                ? 1
                : Math.Min(length, problem.Settings.TimeSteps);
        var draws = Array.ConvertAll(CurveDraw.Spread(pooled.Draws.Count, MostDraws), d => pooled.Draws[d]);
        foreach (var sample in Enumerable.Range(0, times).Select(i => (int)((i + 0.5) * length / times)))
        {
            var curves = Array.ConvertAll(draws, entry => new CurveDraw(
                entry.Model,
                entry.Draw,
                entry.Draw.SegmentAt(sample)
            ));
            var (drift, range) = (problem.DriftOf(curves[0].Segment), curves[0].Extent(problem));
            var linesMove = problem.CyclesOf(curves[0].Segment).Any(cycle => cycle.Path is not null);
            curves = drift is null ? curves : CurveDraw.Sample(curves, FittedDrift.DrawCount);
            var drifting = drift is null
                ? null
                : new DriftingSpectra(drift, (sample - range.Start + 0.5) / range.Length, curves.Length).Source;

            // Away from the cuts, most times have the same segment of every draw as the time before.
            var isAlike =
                drift is null
                && _moments is [.., var last]
                && curves.Select(curve => curve.Segment).SequenceEqual(last.Curves.Select(curve => curve.Segment));
            _moments.Add(new(sample, curves, drifting, isAlike, isAlike && !linesMove));
        }
    }

    /// <param name="problem">The series and settings.</param>
    /// <param name="pooled">The draws.</param>
    /// <param name="segments">Their summaries, which say what moves.</param>
    public static TimeVaryingSpectrum Of(Problem problem, PooledDraws pooled, IReadOnlyList<SegmentSpectrum> segments)
    {
        // The slowest thing that moves lies about a quarter of the way up the finer table.
        const int LeastZoom = 4;
        var slowest =
            segments.SelectMany(segment => segment.GradualChanges).Min(change => change.High) / problem.Series.Rate
            ?? 0.5;
        var zoom =
            1 << int.Log2((int)Math.Clamp(0.125 / slowest, 1, Math.Max(problem.Partitions.Length / Intervals, 1)));
        var moves = segments.Any(segment =>
            segment.Drift is not null || segment.Cycles?.Any(cycle => cycle.Track is not null) == true
        );
        var surface = new SpectrumSurface(problem, pooled, moves);
        return surface.Table(1) with
        {
            Bands = [.. problem.Settings.Bands.Select(surface.Powers)],
            Slow = zoom >= LeastZoom ? surface.Table(zoom) : null,
        };
    }

    private TimeVaryingSpectrum Table(int zoom)
    {
        var n = 2 * Intervals * zoom;
        double[] frequencies = [.. Enumerable.Range(0, Intervals + 1).Select(j => (double)j / n)];
        var rows = Rows(
            moment => CurveBand.Of(moment.Noise, frequencies),
            (moment, background) =>
                new LineDensities(_problem, moment.Curves, n, moment.Sample).OnTopOf(background, moment.Noise)
        );
        double[][] InUserUnits(Func<CurveBand, double[]> column) =>
            [
                .. rows.Zip(_moments, (row, moment) =>
                    2 * Math.Log(_problem.GainAt(moment.Sample)) is var ofGain
                        ? column(row)
                            .Zip(frequencies, (log, frequency) =>
                                Math.Round(log + ofGain + _problem.LogPsdOffset(frequency), 3)
                            )
                            .ToArray()
                        : []
                ),
            ];
        return new()
        {
            Index = [.. _moments.Select(moment => moment.Sample + 1)],
            Time = _problem.Series.Times is { } labels ? [.. _moments.Select(moment => labels[moment.Sample])] : null,
            Frequency = [.. frequencies.Select(frequency => frequency * _problem.Series.Rate)],
            LogPsdMean = InUserUnits(row => row.Mean),
            Lower = InUserUnits(row => row.Lower),
            Upper = InUserUnits(row => row.Upper),
        };
    }

    private BandOverTime Powers(FrequencyBand band)
    {
        const int Resolution = 4096;
        var (from, to) = (band.Low / _problem.Series.Rate, Math.Min(band.High / _problem.Series.Rate, 0.5));
        var rows = Rows(
            moment =>
                moment.Drifting is { } drifting
                    ? BandPowers.Midpoints(drifting, from, to, Resolution)
                    : BandPowers.OfNoise(moment.Curves, from, to),
            (moment, ofNoise) =>
                Quantiles.Band(BandPowers.WithLines(_problem, moment.Curves, ofNoise, (from, to), moment.Sample))
        );
        double[] InUserUnits(IEnumerable<double> powers) =>
            [.. powers.Zip(_moments, (power, moment) => Math.Exp(_problem.LogPowerAt(moment.Sample, Math.Log(power))))];
        return new(
            band.Name,
            InUserUnits(rows.Select(row => row.Median)),
            InUserUnits(rows.Select(row => row.Lower)),
            InUserUnits(rows.Select(row => row.Upper))
        );
    }

    // Neither part is worked out again while it stays the same.
    private List<TRow> Rows<TNoise, TRow>(Func<Moment, TNoise> ofNoise, Func<Moment, TNoise, TRow> withLines)
    {
        List<TRow> rows = [];
        var noise = default(TNoise)!;
        foreach (var moment in _moments)
        {
            noise = moment.HasSameNoise ? noise : ofNoise(moment);
            rows.Add(moment.IsSame ? rows[^1] : withLines(moment, noise));
        }

        return rows;
    }

    private sealed record Moment(int Sample, CurveDraw[] Curves, CurveSource? Drifting, bool HasSameNoise, bool IsSame)
    {
        public CurveSource Noise => Drifting ?? CurveSource.Of(Curves);
    }
}
