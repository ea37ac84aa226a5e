namespace SdeCluster.Inference.Summaries;

/// <summary>A summit of a log spectrum, once a power law has been taken out of it. Places are indices into a grid.</summary>
/// <param name="Left">The lowest point on its left before the curve is higher again; the apex itself at frequency zero.</param>
/// <param name="Apex">Its top.</param>
/// <param name="Right">Likewise on its right.</param>
/// <param name="Slope">The power law's exponent. The baseline is that law, drawn through the higher of the two shoulders.</param>
/// <param name="Height">Of the apex above the baseline.</param>
internal sealed record Prominence(int Left, int Apex, int Right, double Slope, double Height)
{
    public bool Spans(int place) => Left <= place && place <= Right;
}

/// <summary>Finds what stands out from its own surroundings in one log spectrum: local maxima, and bumps on a slope.</summary>
/// <param name="grid">Rising frequencies, from 0 to the Nyquist frequency.</param>
/// <param name="curve">The log density there.</param>
internal sealed class Prominences(double[] grid, double[] curve)
{
    // A rise on a slope that takes more than an octave on each side is a bend in the background, and no peak.
    private const double ShoulderReach = 2;

    // Frequency zero has no logarithm, and is only ever met with a slope of 0.
    private readonly double[] _logFrequency = [.. grid.Select(frequency => frequency > 0 ? Math.Log(frequency) : 0)];

    private int Last => grid.Length - 1;

    /// <summary>Highest above their baselines first. The highest point of the curve is always among them.</summary>
    public List<Prominence> All()
    {
        var distinct = new List<Prominence>();
        foreach (var found in Maxima().Concat(Bumps()).OrderByDescending(found => found.Height))
        {
            // Of two true neighbours, the lower ends at the trough between them.
            if (!distinct.Any(kept => kept.Spans(found.Apex) && found.Spans(kept.Apex)))
            {
                distinct.Add(found);
            }
        }

        return distinct;
    }

    /// <summary>A log density at a place, less the power law.</summary>
    public double Levelled(double value, int place, double slope) => value - (slope * _logFrequency[place]);

    /// <summary>How far the apex stands above the baseline in some curve, given that curve's value at each place.</summary>
    public double Height(Prominence peak, Func<int, double> valueAt) =>
        Levelled(valueAt(peak.Apex), peak.Apex, peak.Slope) - Baseline(peak, valueAt(peak.Left), valueAt(peak.Right));

    /// <summary>The higher shoulder, less the power law. A peak at an end of the spectrum has only one.</summary>
    public double Baseline(Prominence peak, double atLeft, double atRight) =>
        Math.Max(
            peak.Apex == 0 ? double.NegativeInfinity : Levelled(atLeft, peak.Left, peak.Slope),
            peak.Apex == Last ? double.NegativeInfinity : Levelled(atRight, peak.Right, peak.Slope)
        );

    /// <summary>The peak at the nearer end of the spectrum that this maximum is the top of, if nothing on the way is higher.</summary>
    public Prominence? AtEnd(Prominence peak)
    {
        var towardsZero = grid[peak.Apex] < 0.25;
        var between = towardsZero ? curve[..peak.Apex] : curve[peak.Apex..];
        if (peak.Slope != 0 || between.Any(value => value > curve[peak.Apex]))
        {
            return null;
        }

        return Measured(towardsZero ? peak with { Left = 0, Apex = 0 } : peak with { Apex = Last, Right = Last });
    }

    /// <summary>The lowest point between a peak and another place.</summary>
    public int Trough(Prominence peak, int other) =>
        Enumerable
            .Range(Math.Min(peak.Apex, other), Math.Abs(peak.Apex - other) + 1)
            .MinBy(place => Levelled(place, peak.Slope));

    /// <summary>The places on each side at which the curve has first fallen by three quarters of the peak's height.</summary>
    public (int From, int To) UpperPart(Prominence peak)
    {
        var level = Levelled(peak.Apex, peak.Slope) - (0.75 * peak.Height);
        int Reach(int step, int shoulder)
        {
            var place = peak.Apex;
            while (place != shoulder && Levelled(place, peak.Slope) >= level)
            {
                place += step;
            }

            return place;
        }

        return (Reach(-1, peak.Left), Reach(1, peak.Right));
    }

    private double Levelled(int place, double slope) => Levelled(curve[place], place, slope);

    private double Slope(int from, int to) => (curve[to] - curve[from]) / (_logFrequency[to] - _logFrequency[from]);

    private Prominence Measured(Prominence peak) => peak with { Height = Height(peak, place => curve[place]) };

    private IEnumerable<Prominence> Maxima() =>
        Enumerable
            .Range(0, grid.Length)
            .Where(i => (i == 0 || curve[i] > curve[i - 1]) && (i == Last || curve[i] >= curve[i + 1]))
            .Select(apex => Around(apex, slope: 0, 0, Last));

    // Each stretch that is concave in log-log may be a bump. It is tried from the place where it bends most.
    private IEnumerable<Prominence> Bumps()
    {
        var sharpest = 0;
        double mostBend = 0;
        for (var i = 2; i <= Last; i++)
        {
            var bend =
                i == Last ? 0 : (Slope(i - 1, i) - Slope(i, i + 1)) / (_logFrequency[i + 1] - _logFrequency[i - 1]);
            if (bend > mostBend)
            {
                sharpest = i;
                mostBend = bend;
            }
            else if (bend <= 0 && mostBend > 0)
            {
                if (Bump(sharpest) is { } bump)
                {
                    yield return bump;
                }

                mostBend = 0;
            }
        }
    }

    private Prominence? Bump(int seed)
    {
        var first = Math.Min(seed - 1, Array.FindIndex(grid, frequency => frequency >= grid[seed] / ShoulderReach));
        var last = Math.Max(seed + 1, Array.FindLastIndex(grid, frequency => frequency <= grid[seed] * ShoulderReach));
        var slope = BackgroundSlope(first, seed, last);
        var apex = seed;
        var uphill = Levelled(seed + 1, slope) > Levelled(seed, slope) ? 1 : -1;
        while (apex > first && apex < last && Levelled(apex + uphill, slope) > Levelled(apex, slope))
        {
            apex += uphill;
        }

        return apex > first && apex < last ? Around(apex, slope, first, last) : null;
    }

    // That of the line which touches the curve from below on both sides of the seed, but no steeper than the curve is at
    // the upper shoulder. A knee, such as an AR(1)'s or a filter's, lies above such a line too, and yet nothing rises.
    private double BackgroundSlope(int first, int seed, int last)
    {
        var left = first;
        var right = last;
        for (var round = first; round <= last; round++)
        {
            var touchedRight = Enumerable.Range(seed + 1, last - seed).MinBy(place => Slope(left, place));
            var touchedLeft = Enumerable.Range(first, seed - first).MaxBy(place => Slope(place, touchedRight));
            if (touchedLeft == left && touchedRight == right)
            {
                break;
            }

            (left, right) = (touchedLeft, touchedRight);
        }

        var chord = Slope(left, right);
        return chord < 0 ? Math.Clamp(Slope(left, left + 1), chord, 0) : Math.Clamp(Slope(right - 1, right), 0, chord);
    }

    private Prominence Around(int apex, double slope, int first, int last)
    {
        int Shoulder(int step)
        {
            var lowest = apex;
            for (var i = apex; i >= first && i <= last && Levelled(i, slope) <= Levelled(apex, slope); i += step)
            {
                lowest = Levelled(i, slope) < Levelled(lowest, slope) ? i : lowest;
            }

            return lowest;
        }

        return Measured(new Prominence(Shoulder(-1), apex, Shoulder(1), slope, 0));
    }
}
