using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Studies;

/// <summary>A sinusoid that lasts the whole series, with a phase drawn afresh for each.</summary>
/// <param name="Frequency">In cycles a sample.</param>
/// <param name="Amplitude">Half its range.</param>
internal sealed record KnownLine(double Frequency, double Amplitude);

/// <summary>A process whose spectrum is known at every time.</summary>
/// <param name="Name">What tables call it.</param>
/// <param name="Pieces">One after another.</param>
/// <param name="Continuing">Each piece carries on from the samples before it. Otherwise the pieces are independent.</param>
internal sealed record KnownProcess(string Name, IReadOnlyList<Piece> Pieces, bool Continuing = false)
{
    private const int ProbesOfAVaryingPiece = 10;
    private const int MostLines = 100;

    /// <summary>On top of the pieces.</summary>
    public IReadOnlyList<KnownLine> Lines { get; init; } = [];

    internal int Length => Pieces.Sum(piece => piece.Length);

    internal bool VariesSmoothly => Pieces.Any(piece => piece.Moves);

    /// <summary>The last sample of each piece but the final one, counted from 1.</summary>
    public IEnumerable<int> Cuts() =>
        Enumerable.Range(1, Pieces.Count - 1).Select(count => Pieces.Take(count).Sum(piece => piece.Length));

    /// <summary>The spectrum at a sample, counted from 0.</summary>
    public KnownSpectrum At(int sample) =>
        Pieces
            .Zip(Cuts().Prepend(0))
            .Where(entry => entry.Second <= sample)
            .Select(entry => entry.First.SpectrumAt(sample - entry.Second))
            .Last();

    /// <summary>Where estimates are scored: the middle of each piece, or evenly along one that varies. Samples count from 0.</summary>
    public IEnumerable<(int Sample, int Piece, KnownSpectrum Law)> Probes() =>
        Pieces
            .Zip(Cuts().Prepend(0))
            .SelectMany(
                (entry, index) =>
                {
                    var (piece, start) = entry;
                    var count = piece.Moves ? ProbesOfAVaryingPiece : 1;
                    return Enumerable
                        .Range(0, count)
                        .Select(i => (int)((i + 0.5) * piece.Length / count))
                        .Select(sample => (start + sample, index, piece.SpectrumAt(sample)));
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
        if (Pieces.Select(piece => piece.Trouble()).FirstOrDefault(trouble => trouble is not null) is { } found)
        {
            throw new InvalidInputException($"Process '{Name}' {found}");
        }

        Require(
            !Continuing || Pieces.Skip(1).All(piece => piece.IsAutoregression),
            "can continue only into pure autoregressions."
        );
        Require(
            Lines.Count <= MostLines
                && Lines.All(line => line is { Frequency: > 0 and < 0.5, Amplitude: > 0 and < 1e100 }),
            $"can have up to {MostLines} lines, each with a frequency between 0 and 0.5 cycles a sample and a positive amplitude."
        );
        Require(Lines.DistinctBy(line => line.Frequency).Count() == Lines.Count, "has two lines at one frequency.");
        return this;
    }

    /// <summary>A piece that does not continue starts in its stationary distribution.</summary>
    public double[] Simulate(RandomStream random)
    {
        var series = new double[Length];
        foreach (var (piece, start) in Pieces.Zip(Cuts().Prepend(0)))
        {
            if (piece.IsAutoregression)
            {
                Recurse(piece, series, start, random);
            }
            else
            {
                (
                    piece.HasFormulas
                        ? new MovingCoefficients(piece).Simulate(random)
                        : piece.SimulateStationary(random)
                ).CopyTo(series, start);
            }
        }

        foreach (var line in Lines)
        {
            var phase = random.Uniform();
            for (var t = 0; t < series.Length; t++)
            {
                series[t] += line.Amplitude * double.CosPi(2 * ((line.Frequency * t) + phase));
            }
        }

        return series;
    }

    private void Recurse(Piece piece, double[] series, int start, RandomStream random)
    {
        var drawn = Continuing && start > 0 ? 0 : Math.Min(piece.Ar.Count, piece.Length);
        piece.At(0).Simulate(drawn, random).CopyTo(series, start);
        for (var t = drawn; t < piece.Length; t++)
        {
            series[start + t] = piece.At(t).Next(series.AsSpan(0, start + t), random);
        }
    }
}
