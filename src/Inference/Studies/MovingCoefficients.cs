using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Studies;

/// <summary>A piece whose coefficients are formulas in the time u, which runs from 0 to 1.</summary>
internal sealed class MovingCoefficients(Piece piece)
{
    private const int TimesChecked = 100;
    private const int RunIn = 500;

    private readonly Func<double, double>[] _ar = [.. piece.MovingAr.Select(text => SpectrumFormula.Parse(text, "u"))];
    private readonly Func<double, double>[] _ma = [.. piece.MovingMa.Select(text => SpectrumFormula.Parse(text, "u"))];

    /// <summary>The stationary piece that it is at the sample that follows this many.</summary>
    public Piece At(int sample)
    {
        double[] Values(Func<double, double>[] formulas) =>
            Array.ConvertAll(formulas, formula => formula((sample + 1.0) / piece.Length));
        return new Piece(piece.Length, Values(_ar), piece.NoiseSd) { Ma = Values(_ma) };
    }

    /// <summary>A zero may cross the circle on its way.</summary>
    public string? Trouble() =>
        Enumerable
            .Range(0, TimesChecked + 1)
            .Select(i => At((int)((long)i * piece.Length / TimesChecked) - 1))
            .Select(frozen =>
                frozen.Ma.All(coefficient => Math.Abs(coefficient) < 1e6)
                    ? (frozen with { Ma = [] }).Trouble()
                    : frozen.Trouble()
            )
            .FirstOrDefault(trouble => trouble is not null);

    /// <summary>It starts after a run at its first coefficients.</summary>
    public double[] Simulate(RandomStream random)
    {
        var (series, shocks) = (new double[RunIn + piece.Length], new double[RunIn + piece.Length]);
        for (var t = 0; t < series.Length; t++)
        {
            var frozen = At(Math.Max(t - RunIn, -1));
            series[t] = shocks[t] =
                piece.NoiseSd
                * random.Normal()
                * (piece.Freedom is { } freedom ? Math.Sqrt((freedom - 2) / (2 * random.Gamma(0.5 * freedom))) : 1);
            series[t] +=
                frozen.Ar.Take(t).Select((coefficient, k) => coefficient * series[t - 1 - k]).Sum()
                + frozen.Ma.Take(t).Select((coefficient, k) => coefficient * shocks[t - 1 - k]).Sum();
        }

        return series[RunIn..];
    }
}
