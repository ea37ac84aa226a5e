using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Summaries;

/// <summary>Draws of a log spectrum that can be evaluated anywhere.</summary>
/// <param name="Count">Of the draws.</param>
/// <param name="Visit">Is given frequencies in cycles a sample, and hands on each draw's values there in turn.</param>
internal sealed record CurveSource(int Count, Action<double[], Action<int, ReadOnlySpan<double>>> Visit)
{
    public static CurveSource Of(IReadOnlyList<CurveDraw> curves) =>
        new(curves.Count, (frequencies, visit) => CurveBand.Visit(curves, frequencies, visit));
}

/// <summary>Pointwise summaries of draws of a log spectrum.</summary>
internal sealed record CurveBand(double[] Mean, double[] Sd, double[] Lower, double[] Median, double[] Upper)
{
    private const int FrequenciesAtOnce = 64;

    /// <summary>The intervals of an even grid that resolves any curve but ARMA's, for which <see cref="CurveGrid"/> adds more.</summary>
    public static int Resolution(IEnumerable<CurveDraw> curves) =>
        Math.Max(2048, 32 * curves.Max(curve => curve.Model.Id.Bases));

    /// <summary>At the frequencies j/n, j = 0..⌊n/2⌋. A long segment is interpolated from fewer.</summary>
    public static CurveBand AtFourierFrequencies(
        IReadOnlyList<CurveDraw> curves,
        int n,
        ModelDiscrepancy? discrepancy = null
    )
    {
        var intervals = Resolution(curves);
        if (n / 2 <= intervals)
        {
            return Of(curves, FourierFrequencies(n), discrepancy);
        }

        var grid = curves.Any(curve => curve.IsRational)
            ? [.. CurveGrid.FourierIndices(curves, n).Select(j => (double)j / n)]
            : FourierFrequencies(2 * intervals);
        var band = Of(curves, grid, discrepancy);
        return Map(column => Interpolate(grid, column(band), FourierFrequencies(n)));
    }

    /// <summary>In cycles a sample.</summary>
    public static double[] FourierFrequencies(int n) =>
        [.. Enumerable.Range(0, (n / 2) + 1).Select(j => (double)j / n)];

    public static CurveBand Of(
        IReadOnlyList<CurveDraw> curves,
        double[] frequencies,
        ModelDiscrepancy? discrepancy = null
    ) => Of(CurveSource.Of(curves), frequencies, discrepancy);

    /// <param name="curves">The draws.</param>
    /// <param name="frequencies">In cycles a sample.</param>
    /// <param name="discrepancy">It widens the band and the deviation, and leaves the mean and the median alone.</param>
    /// <param name="amend">Is given each frequency's place and the draws' values there, which it may change.</param>
    [MethodImpl(Lanes.Hot)]
    public static CurveBand Of(
        CurveSource curves,
        double[] frequencies,
        ModelDiscrepancy? discrepancy = null,
        Action<int, Span<double>>? amend = null
    )
    {
        int count = frequencies.Length;
        int draws = curves.Count;
        var band = new CurveBand(
            new double[count],
            new double[count],
            new double[count],
            new double[count],
            new double[count]
        );
        var values = new double[Math.Min(count, FrequenciesAtOnce) * draws];
        for (var first = 0; first < count; first += FrequenciesAtOnce)
        {
            var part = frequencies[first..Math.Min(first + FrequenciesAtOnce, count)];
            curves.Visit(part, (d, curve) =>
            {
                for (var j = 0; j < curve.Length; j++)
                {
                    values[(j * draws) + d] = curve[j];
                }
            });
            for (var j = 0; j < part.Length; j++)
            {
                var atFrequency = values.AsSpan(j * draws, draws);
                amend?.Invoke(first + j, atFrequency);
                band.Summarise(first + j, atFrequency);
                if (discrepancy is not null)
                {
                    discrepancy.AddTo(atFrequency, part[j]);
                    band.Widen(first + j, atFrequency);
                }
            }
        }

        return band;
    }

    /// <summary>Evaluates each draw in turn. Draws of one model should stand together.</summary>
    public static void Visit(
        IReadOnlyList<CurveDraw> curves,
        double[] frequencies,
        Action<int, ReadOnlySpan<double>> visit
    )
    {
        CurveEvaluator? evaluate = null;
        for (var d = 0; d < curves.Count; d++)
        {
            var (model, draw, segment) = curves[d];
            evaluate = evaluate is not null && model == curves[d - 1].Model ? evaluate : model.Curves(frequencies);
            visit(d, evaluate(draw.Segment(segment)));
        }
    }

    public CurveBand Widened(TailAllowance tails) =>
        tails == default
            ? this
            : this with
            {
                Sd = Array.ConvertAll(Sd, deviation =>
                    Math.Sqrt((deviation * deviation) + (0.5 * (tails.Below + tails.Above)))
                ),
                Lower = [.. Median.Zip(Lower, tails.Widened)],
                Upper = [.. Median.Zip(Upper, tails.Widened)],
            };

    /// <summary>A copy that has another band's entries at these places.</summary>
    public CurveBand With(int[] places, CurveBand entries) =>
        Map(column =>
        {
            double[] values = [.. column(this)];
            foreach (var (at, place) in places.Index())
            {
                values[place] = column(entries)[at];
            }

            return values;
        });

    private static double[] Interpolate(double[] grid, double[] values, double[] frequencies)
    {
        var interpolated = new double[frequencies.Length];
        var below = 0;
        foreach (var (j, frequency) in frequencies.Index())
        {
            while (below + 2 < grid.Length && grid[below + 1] <= frequency)
            {
                below++;
            }

            var share = (frequency - grid[below]) / (grid[below + 1] - grid[below]);
            interpolated[j] = double.Lerp(values[below], values[below + 1], share);
        }

        return interpolated;
    }

    private static CurveBand Map(Func<Func<CurveBand, double[]>, double[]> make) =>
        new(
            make(band => band.Mean),
            make(band => band.Sd),
            make(band => band.Lower),
            make(band => band.Median),
            make(band => band.Upper)
        );

    private void Summarise(int j, Span<double> values)
    {
        (Mean[j], Sd[j]) = Moments(values);
        (Lower[j], Median[j], Upper[j]) = Quantiles.Band(values);
    }

    private void Widen(int j, Span<double> values)
    {
        var (lower, _, upper) = Quantiles.Band(values);
        Lower[j] = Math.Min(Lower[j], lower);
        Upper[j] = Math.Max(Upper[j], upper);
        Sd[j] = Math.Max(Sd[j], Moments(values).Sd);
    }

    [MethodImpl(Lanes.Hot)]
    private static (double Mean, double Sd) Moments(ReadOnlySpan<double> values)
    {
        double sum = 0;
        double squares = 0;
        double origin = values[0];
        foreach (var value in values)
        {
            sum += value - origin;
            squares += (value - origin) * (value - origin);
        }

        var variance = Math.Max(squares - (sum * sum / values.Length), 0) / Math.Max(values.Length - 1, 1);
        return (origin + (sum / values.Length), Math.Sqrt(variance));
    }
}
