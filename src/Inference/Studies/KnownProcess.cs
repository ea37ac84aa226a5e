using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Studies;

/// <summary>A stretch of an autoregression. With final coefficients, they move linearly from the first to those.</summary>
internal sealed record Piece(
    int Length,
    IReadOnlyList<double> Ar,
    double NoiseSd = 1,
    IReadOnlyList<double>? FinalAr = null
)
{
    /// <summary>The law of the sample that follows this many of the piece.</summary>
    public Autoregression At(int sample) =>
        new(
            FinalAr is null
                ? Ar
                : [.. Ar.Zip(FinalAr, (first, final) => double.Lerp(first, final, (sample + 1.0) / Length))],
            NoiseSd
        );
}

/// <summary>A process whose spectrum is known at every time.</summary>
/// <param name="Name">What tables call it.</param>
/// <param name="Pieces">One after another.</param>
/// <param name="Continuing">Each piece carries on from the samples before it. Otherwise the pieces are independent.</param>
internal sealed record KnownProcess(string Name, IReadOnlyList<Piece> Pieces, bool Continuing = false)
{
    private const int ProbesOfAVaryingPiece = 10;
    private const int HighestOrder = 200;

    internal int Length => Pieces.Sum(piece => piece.Length);

    internal bool VariesSmoothly => Pieces.Any(piece => piece.FinalAr is not null);

    /// <summary>The last sample of each piece but the final one, counted from 1.</summary>
    public IEnumerable<int> Cuts() =>
        Enumerable.Range(1, Pieces.Count - 1).Select(count => Pieces.Take(count).Sum(piece => piece.Length));

    /// <summary>The law of a sample, counted from 0.</summary>
    public Autoregression At(int sample) =>
        Pieces
            .Zip(Cuts().Prepend(0))
            .Where(entry => entry.Second <= sample)
            .Select(entry => entry.First.At(sample - entry.Second))
            .Last();

    /// <summary>Where estimates are scored: the middle of each piece, or evenly along one that varies. Samples count from 0.</summary>
    public IEnumerable<(int Sample, int Piece, Autoregression Law)> Probes() =>
        Pieces
            .Zip(Cuts().Prepend(0))
            .SelectMany(
                (entry, index) =>
                {
                    var (piece, start) = entry;
                    var count = piece.FinalAr is null ? 1 : ProbesOfAVaryingPiece;
                    return Enumerable
                        .Range(0, count)
                        .Select(i => (int)((i + 0.5) * piece.Length / count))
                        .Select(sample => (start + sample, index, piece.At(sample)));
                }
            );

    /// <exception cref="InvalidInputException">It cannot be simulated. The message names the process.</exception>
    public KnownProcess Checked()
    {
        void Require(bool condition, string trouble) => SettingsRules.Require(condition, $"Process '{Name}' {trouble}");

        Require(
            Pieces.Count is > 0 and <= SettingsRules.MostSegments && Pieces.All(piece => piece is { Length: > 0 }),
            $"needs from 1 to {SettingsRules.MostSegments} segments, each of positive length."
        );
        Require(
            Pieces.Sum(piece => (long)piece.Length) <= SettingsRules.LongestSeries,
            $"is longer than the limit of {SettingsRules.LongestSeries} samples."
        );
        foreach (var piece in Pieces)
        {
            Require(piece.NoiseSd is > 1e-100 and < 1e100, "needs a positive noise standard deviation.");
            Require(piece.Ar.Count <= HighestOrder, $"has more than {HighestOrder} coefficients.");
            Require(
                (piece.FinalAr ?? piece.Ar).Count == piece.Ar.Count,
                "needs as many final coefficients as first ones. Pad with zeros."
            );
            var steps = piece.FinalAr is null ? 0 : 100;
            var unstable = Enumerable
                .Range(0, steps + 1)
                .Select(i => piece.At((int)((long)i * piece.Length / 100) - 1))
                .FirstOrDefault(law => !law.IsStationary);
            Require(
                unstable is null,
                $"is not stationary: AR({string.Join(", ", unstable?.Coefficients ?? [])}) has a root on or inside the unit circle, so it has no spectrum. Mind the signs: x[t] = a1·x[t−1] + a2·x[t−2] + … + noise."
            );
        }

        return this;
    }

    /// <summary>A piece that does not continue starts in its stationary distribution.</summary>
    public double[] Simulate(RandomStream random)
    {
        var series = new double[Length];
        foreach (var (piece, start) in Pieces.Zip(Cuts().Prepend(0)))
        {
            var drawn = Continuing && start > 0 ? 0 : Math.Min(piece.Ar.Count, piece.Length);
            piece.At(0).Simulate(drawn, random).CopyTo(series, start);
            for (var t = drawn; t < piece.Length; t++)
            {
                series[start + t] = piece.At(t).Next(series.AsSpan(0, start + t), random);
            }
        }

        return series;
    }
}
