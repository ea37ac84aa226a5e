using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Summaries;

/// <summary>
/// Finds where a log spectrum shows a filter, and what it would be without. An edge is where a plateau an octave wide falls
/// a thousandfold within the next octave, and stays down. That is far steeper than a resonance or a random walk.
/// </summary>
internal sealed class StopBands
{
    private static readonly double s_fall = Math.Log(1000);
    private static readonly double s_depth = Math.Log(30);
    private static readonly double s_flatness = Math.Log(10);
    private static readonly double s_quarter = Math.Log(4);

    private readonly double[] _grid;
    private readonly double[] _curve;

    /// <param name="grid">Rising frequencies, from 0 to ½.</param>
    /// <param name="curve">The log density there.</param>
    public StopBands(double[] grid, double[] curve)
    {
        (_grid, _curve, Mended, Last) = (grid, curve, [.. curve], grid.Length - 1);
        MendNotches();
        First = MendEdge(FilterKind.HighPass, -1) ?? First;
        Last = MendEdge(FilterKind.LowPass, 1) ?? Last;
    }

    /// <summary>In cycles a sample.</summary>
    public List<SeeminglyFiltered> Filters { get; } = [];

    /// <summary>Straight across each notch, and level beyond each knee.</summary>
    public double[] Mended { get; }

    /// <summary>The first place that no edge touches.</summary>
    public int First { get; }

    /// <summary>The last.</summary>
    public int Last { get; }

    private int Place(double frequency) =>
        Math.Min(Array.BinarySearch(_grid, frequency) is var at && at < 0 ? ~at : at, _grid.Length - 1);

    // Returns the knee's place.
    private int? MendEdge(FilterKind kind, int outwards)
    {
        const double Step = 1.02;
        const int Points = 15;
        var octave = Math.Pow(2, outwards);
        for (
            var edge = outwards > 0 ? 0.49 : 2 * _grid[1];
            edge is < 0.495 && edge >= 2 * _grid[1] && edge / octave <= 0.5;
            edge /= Math.Pow(Step, outwards)
        )
        {
            var (at, far) = (Place(edge), Place(edge * octave));
            var beyond = outwards > 0 ? Mended.AsSpan(far) : Mended.AsSpan(0, far + 1);
            var lowest = (outwards > 0 ? Mended[at..(far + 1)] : Mended[far..(at + 1)]).Min();
            double[] plateau =
            [
                .. Enumerable.Range(1, Points).Select(i => Mended[Place(edge / Math.Pow(octave, (double)i / Points))]),
            ];
            var level = Quantiles.Of(plateau, 0.5);
            if (
                Mended[at] < level - s_quarter
                || lowest > level - s_fall
                || plateau.Max() > level + s_depth
                || Quantiles.Of(plateau, 0.8) - Quantiles.Of(plateau, 0.2) > s_flatness
                || beyond.ToArray().Max() > level - s_depth
            )
            {
                continue;
            }

            // The knee is the first summit, unless that is a true peak.
            var (knee, inmost) = (at, Place(edge / Math.Sqrt(octave)));
            while (
                knee != inmost && Mended[knee - outwards] > Mended[knee] && Mended[knee - outwards] < level + s_quarter
            )
            {
                knee -= outwards;
            }

            (outwards > 0 ? Mended.AsSpan(knee) : Mended.AsSpan(0, knee)).Fill(Mended[knee]);
            Filters.Add(new SeeminglyFiltered(kind, edge));
            return knee;
        }

        return null;
    }

    // A narrow trough in level ground. One between two peaks has no such ground.
    private void MendNotches()
    {
        const double Reach = 0.12;
        for (var i = 1; i + 1 < _grid.Length; i++)
        {
            double At(int steps) => _curve[Place(_grid[i] * (1 + (steps * Reach)))];
            if (
                _curve[i] < _curve[i - 1]
                && _curve[i] <= _curve[i + 1]
                && _grid[i] * (1 + (2 * Reach)) < 0.5
                && Mended[i] == _curve[i]
                && _curve[i] < Math.Min(At(-1), At(1)) - s_depth
                && Math.Abs(At(-2) - At(-1)) < s_quarter
                && Math.Abs(At(2) - At(1)) < s_quarter
            )
            {
                var (from, to) = (Place(_grid[i] * (1 - (1.5 * Reach))), Place(_grid[i] * (1 + (1.5 * Reach))));
                for (var j = from; j < to; j++)
                {
                    Mended[j] = Math.Max(
                        _curve[j],
                        double.Lerp(_curve[from], _curve[to], (_grid[j] - _grid[from]) / (_grid[to] - _grid[from]))
                    );
                }

                Filters.Add(new SeeminglyFiltered(FilterKind.Notch, _grid[i]));
            }
        }
    }
}
