using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Summaries;

/// <summary>One draw of one segment's log spectrum, and the model that knows how to evaluate it.</summary>
internal readonly record struct CurveDraw(ISpectralModel Model, Draw Draw, int Segment);

/// <summary>Pointwise summaries of draws of a log spectrum.</summary>
internal sealed record CurveBand(double[] Mean, double[] Sd, double[] Lower, double[] Median, double[] Upper)
{
    private const int FrequenciesAtOnce = 64;

    /// <summary>The most frequencies at which draws are evaluated: enough for any curve these models can draw.</summary>
    public static int Resolution(IEnumerable<CurveDraw> curves) =>
        Math.Max(2048, 32 * curves.Max(curve => curve.Model.Id.Bases));

    /// <summary>At the frequencies j/n, j = 0..⌊n/2⌋. A long segment is interpolated from an even grid.</summary>
    public static CurveBand AtFourierFrequencies(IReadOnlyList<CurveDraw> curves, int n)
    {
        var intervals = Resolution(curves);
        if (n / 2 <= intervals)
        {
            return Of(curves, FourierFrequencies(n));
        }

        double[] Interpolate(double[] values) =>
            [
                .. FourierFrequencies(n)
                    .Select(frequency =>
                    {
                        var position = 2 * frequency * intervals;
                        var below = Math.Min((int)position, intervals - 1);
                        return double.Lerp(values[below], values[below + 1], position - below);
                    }),
            ];

        var band = Of(curves, FourierFrequencies(2 * intervals));
        return new(
            Interpolate(band.Mean),
            Interpolate(band.Sd),
            Interpolate(band.Lower),
            Interpolate(band.Median),
            Interpolate(band.Upper)
        );
    }

    /// <summary>In cycles a sample.</summary>
    public static double[] FourierFrequencies(int n) =>
        [.. Enumerable.Range(0, (n / 2) + 1).Select(j => (double)j / n)];

    [MethodImpl(Lanes.Hot)]
    public static CurveBand Of(IReadOnlyList<CurveDraw> curves, double[] frequencies)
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
            Visit(curves, part, (d, curve) =>
            {
                for (var j = 0; j < curve.Length; j++)
                {
                    values[(j * draws) + d] = curve[j];
                }
            });
            for (var j = 0; j < part.Length; j++)
            {
                band.Summarise(first + j, values.AsSpan(j * draws, draws));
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

    [MethodImpl(Lanes.Hot)]
    private void Summarise(int j, Span<double> values)
    {
        double sum = 0;
        double squares = 0;
        double origin = values[0];
        foreach (var value in values)
        {
            sum += value - origin;
            squares += (value - origin) * (value - origin);
        }

        Mean[j] = origin + (sum / values.Length);
        Sd[j] = Math.Sqrt(Math.Max(squares - (sum * sum / values.Length), 0) / Math.Max(values.Length - 1, 1));
        (Lower[j], Median[j], Upper[j]) = Quantiles.Band(values);
    }
}
