using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Preparing;

/// <summary>A sample that does not belong with its neighbours.</summary>
/// <param name="Sample">Counted from 0.</param>
/// <param name="Expected">What they predict for it.</param>
/// <param name="Deviations">How far it is from there, in the usual errors of such predictions nearby.</param>
internal sealed record Spike(int Sample, double Expected, double Deviations);

/// <summary>
/// Finds isolated outliers: samples that are wrong as seen from both sides, while their neighbours are right, and by more
/// than the series' own tails explain. A shock that rings on, a step, a burst and a pulse that repeats are all signal.
/// </summary>
internal sealed class OutlierSearch
{
    private const double LeastDeviations = 6;
    private const int HighestOrder = 16;
    private const int SamplesALag = 10;
    private const int MostPasses = 5;
    private const int Sweeps = 30;
    private const int SamplesAScale = 64;

    // Within this many samples of an outlier there are at most two more, and the other errors are ordinary: each, and on average.
    private const int Neighbourhood = 16;
    private const int MostTogether = 3;
    private const double LargestOrdinary = 4.5;
    private const double LargestUsual = 1.5;

    // Any more than this are how the series behaves.
    private const double MostShare = 0.02;

    // Of the values' size. Errors below it are rounding, as in a flat stretch, and give nothing to measure by.
    private const double LeastScale = 1e-11;

    private readonly double[] _original;
    private readonly double[] _cleaned;
    private readonly double _median;
    private readonly double _reach;
    private readonly double _usualMove;
    private readonly SortedSet<int> _suspects = [];
    private Interpolator _interpolator = new([1]);
    private double[] _scales = [];
    private double[] _sizes = [];

    private OutlierSearch(double[] values)
    {
        const double ReachInQuantiles = 4;
        _median = Quantiles.Of([.. values], 0.5);
        _original = Array.ConvertAll(values, value => value - _median);
        _cleaned = [.. _original];
        _reach = ReachInQuantiles * Quantiles.Of(Array.ConvertAll(_original, Math.Abs), 0.95);
        _usualMove = Moves(_original) is [_, ..] moves ? Quantiles.Of(moves, 0.5) : 0;
    }

    private int MostOutliers => Math.Max(MostTogether, (int)(MostShare * _original.Length));

    /// <param name="values">Of a size whose squares are in range.</param>
    public static List<Spike> In(double[] values) => new OutlierSearch(values).Run();

    private List<Spike> Run()
    {
        Measure();
        for (var pass = 0; pass < MostPasses && AddSuspects(); pass++)
        {
            Measure();
        }

        // Some were taken only for the disturbance that another made.
        foreach (var t in _suspects.Where(t => Deviations(t) <= LeastDeviations).ToList())
        {
            _suspects.Remove(t);
            _cleaned[t] = _original[t];
        }

        if (_suspects.Count == 0)
        {
            return [];
        }

        Measure();
        double[] sizes = [.. _sizes.Select((size, t) => _suspects.Contains(t) ? Deviations(t) : size)];
        var threshold = TailModel.Threshold(Array.FindAll(sizes, size => size > 0), LeastDeviations);
        var passed = _suspects.Where(t => Deviations(t) > threshold && IsIsolated(t)).ToHashSet();

        // A suspect that has failed keeps its value, and one beside it is then no longer alone.
        bool HasFailed(int t) => _suspects.Contains(t) && !passed.Contains(t);
        var outliers = passed.Where(t => !Nearby(t, Neighbourhood).Any(HasFailed)).Order().ToList();
        if (outliers.Count > MostOutliers || AreRegular(outliers))
        {
            return [];
        }

        return outliers.ConvertAll(t => new Spike(t, _median + _cleaned[t], Deviations(t)));
    }

    // Fits the autoregression, replaces the suspects, and finds how large every error is for its part of the series.
    private void Measure()
    {
        var clipped = Array.ConvertAll(_cleaned, value => Math.Clamp(value, -_reach, _reach));
        _interpolator = new Interpolator(Burg.Filter(clipped, Math.Min(HighestOrder, clipped.Length / SamplesALag)));
        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            foreach (var t in _suspects)
            {
                _cleaned[t] = _interpolator.Expected(_cleaned, t);
            }
        }

        var errors = Array.ConvertAll(_interpolator.Errors(_cleaned), Math.Abs);
        _scales = LocalScales(errors);
        _sizes = [.. errors.Select(InDeviations)];
    }

    // A spike disturbs its neighbours' errors too, so only the largest nearby is taken in each pass.
    private bool AddSuspects()
    {
        var before = _suspects.Count;
        for (var t = 0; t < _sizes.Length; t++)
        {
            if (_sizes[t] > LeastDeviations && Nearby(t, HighestOrder).All(other => _sizes[other] <= _sizes[t]))
            {
                _suspects.Add(t);
            }
        }

        return _suspects.Count > before;
    }

    // Each block takes the largest of its own scale and its neighbours', so that an onset is judged by what follows it.
    private double[] LocalScales(double[] errors)
    {
        const double DeviationsInAMedian = 1.4826;
        var blocks = Math.Max(1, errors.Length / SamplesAScale);
        var scales = new double[blocks];
        for (var b = 0; b < blocks; b++)
        {
            var block = (b * SamplesAScale)..(b == blocks - 1 ? errors.Length : (b + 1) * SamplesAScale);
            scales[b] = DeviationsInAMedian * Quantiles.Of([.. errors.AsSpan(block)], 0.5);

            // Where many values repeat, as in sparse counts, most errors are tiny and the usual move is no outlier.
            var values = _original[block];
            scales[b] =
                3 * Moves(values).Length < 2 * values.Length ? Math.Max(scales[b], 0.5 * _usualMove) : scales[b];
        }

        return [.. scales.Select((_, b) => scales.Take(Math.Max(0, b - 1)..(b + 2)).Max())];
    }

    // The sizes of the changes from one sample to the next, where there is one.
    private static double[] Moves(double[] values) =>
        [.. values.Zip(values.Skip(1), (earlier, later) => Math.Abs(later - earlier)).Where(move => move > 0)];

    /// <summary>Whether there are enough of these rising places to tell that they are evenly spaced.</summary>
    public static bool AreRegular(List<int> outliers)
    {
        const int FewestToTell = 6;
        const double Evenness = 0.1;
        if (outliers.Count < FewestToTell)
        {
            return false;
        }

        double[] gaps = [.. outliers.Zip(outliers.Skip(1), (earlier, later) => (double)later - earlier)];
        var usual = Quantiles.Of(gaps, 0.5);
        return usual > Neighbourhood
            && Quantiles.Of(Array.ConvertAll(gaps, gap => Math.Abs(gap - usual)), 0.5) < Evenness * usual;
    }

    private double InDeviations(double error, int t)
    {
        var scale = _scales[Math.Min(t / SamplesAScale, _scales.Length - 1)];
        return scale > LeastScale * (Math.Abs(_median) + _reach)
            ? Math.Min(error * _interpolator.Sharpness(t, _original.Length) / scale, float.MaxValue)
            : 0;
    }

    private double Deviations(int t) => InDeviations(Math.Abs(_original[t] - _cleaned[t]), t);

    private IEnumerable<int> Nearby(int t, int reach) =>
        Enumerable.Range(t - reach, (2 * reach) + 1).Where(other => other >= 0 && other < _sizes.Length);

    private bool IsIsolated(int t)
    {
        // At a step or a shock one side predicts the sample well, and the other does not predict its replacement.
        var size = _original[t] - _cleaned[t];
        bool IsWrongFrom(int side)
        {
            var error = _interpolator.OneSidedError(_cleaned, t, side) ?? 0;
            var isReplaced = InDeviations(Math.Abs(error) / _interpolator.OneSidedScale, t) < LargestOrdinary;
            return isReplaced && (size + error) / size > 0.5;
        }

        var around = Nearby(t, Neighbourhood).ToList();
        return IsWrongFrom(-1)
            && IsWrongFrom(1)
            && around.Count(_suspects.Contains) <= MostTogether
            && around.Max(other => _sizes[other]) < LargestOrdinary
            && around.Average(other => _sizes[other]) < LargestUsual;
    }
}
