using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Lines;

/// <summary>
/// Fits sinusoids together by Gauss and Newton's method. Errors are weighed by the noise's whitening filter or, while
/// the noise is unknown, by a taper that keeps distant power from leaking in.
/// </summary>
internal sealed class LineFitter
{
    public const int HighestNoiseOrder = 32;

    private const int Dimension = Sinusoid.Dimension;
    private const int MostColumns = Dimension * LinePrior.MostLines;

    // The columns are made this many rows at a time, so that memory does not grow with the series.
    private const int Chunk = 512;
    private const int MostSteps = 8;
    private const double LongestStepInBins = 0.3;

    // The fit ends when a step would take less than this many errors' worth of variance from the sum of squares.
    private const double Tolerance = 0.01;

    private readonly AlignedBuffer _raw = new(Dimension * RawLength);
    private readonly AlignedBuffer _columns = new((MostColumns + 1) * Chunk);
    private readonly double[] _products = new double[MostColumns * MostColumns];
    private readonly double[] _step = new double[MostColumns];
    private readonly NormalApproximation _normal = new(MostColumns);

    private static int RawLength => Chunk + HighestNoiseOrder + Lanes.Block;

    /// <summary>A line after a step in its three numbers. The wave is linear in its frequency only for a short way.</summary>
    public static Sinusoid Moved(Sinusoid line, ReadOnlySpan<double> step, int length)
    {
        var longest = LongestStepInBins / length;
        return new Sinusoid(
            line.Frequency + Math.Clamp(step[0], -longest, longest),
            line.Cosine + step[1],
            line.Sine + step[2]
        );
    }

    /// <summary>Moves the lines to their best values, and the residual with them. False if they cannot be told apart.</summary>
    /// <param name="lines">The start, and the result.</param>
    /// <param name="residual">The samples less those lines.</param>
    /// <param name="filter">Whitens the noise.</param>
    /// <param name="taper">Multiplies the filtered errors, unless it is empty.</param>
    public bool Refine(
        Span<Sinusoid> lines,
        Span<double> residual,
        ReadOnlySpan<double> filter,
        ReadOnlySpan<double> taper
    )
    {
        for (var round = 0; round < MostSteps; round++)
        {
            if (!Expand(lines, residual, filter, taper, out var variance))
            {
                return false;
            }

            var gain = _normal.Solve(_step);
            for (var i = 0; i < lines.Length; i++)
            {
                lines[i].AddTo(residual, 1);
                lines[i] = Moved(lines[i], _step.AsSpan(Dimension * i), residual.Length);
                lines[i].AddTo(residual, -1);
            }

            Blas.Centre(residual, residual);
            if (round > 0 && gain < Tolerance * variance)
            {
                break;
            }
        }

        return true;
    }

    /// <summary>The information about the lines' numbers in this noise, a row for each. Null if they cannot be told apart.</summary>
    public double[][]? Information(ReadOnlySpan<Sinusoid> lines, ReadOnlySpan<double> residual, LineNoise noise)
    {
        if (!Expand(lines, residual, noise.Terms, [], out _))
        {
            return null;
        }

        var all = Enumerable.Range(0, Dimension * lines.Length).ToArray();
        return Array.ConvertAll(all, i =>
            Array.ConvertAll(all, j => _products[(Math.Max(i, j) * MostColumns) + Math.Min(i, j)] / noise.Variance)
        );
    }

    // Leaves the normal equations factorised, and their right-hand side in the step.
    [MethodImpl(Lanes.Hot)]
    private bool Expand(
        ReadOnlySpan<Sinusoid> lines,
        ReadOnlySpan<double> residual,
        ReadOnlySpan<double> filter,
        ReadOnlySpan<double> taper,
        out double variance
    )
    {
        var n = residual.Length;
        var columns = Dimension * lines.Length;
        var order = filter.Length - 1;
        Span<double> mirrored = stackalloc double[filter.Length];
        filter.CopyTo(mirrored);
        mirrored.Reverse();
        _products.AsSpan(0, columns * MostColumns).Clear();
        Array.Clear(_step);

        double squares = 0;
        for (var start = order; start < n; start += Chunk)
        {
            var count = Math.Min(Chunk, n - start);
            var weights = taper.IsEmpty ? [] : taper.Slice(start, count);
            for (var i = 0; i < lines.Length; i++)
            {
                var firstTime = start - order - (0.5 * (n - 1));
                lines[i]
                    .Derivatives(
                        firstTime,
                        Raw(0)[..(count + order)],
                        Raw(1)[..(count + order)],
                        Raw(2)[..(count + order)]
                    );
                for (var part = 0; part < Dimension; part++)
                {
                    Weigh(Raw(part), mirrored, weights, count, (Dimension * i) + part);
                }
            }

            residual.Slice(start - order, count + order).CopyTo(Raw(0));
            Weigh(Raw(0), mirrored, weights, count, columns);
            squares += Accumulate(columns, Lanes.Pad(count));
        }

        variance = squares / (n - order);
        return Factorise(columns, n, variance);
    }

    [MethodImpl(Lanes.Hot)]
    private void Weigh(
        ReadOnlySpan<double> raw,
        ReadOnlySpan<double> mirrored,
        ReadOnlySpan<double> weights,
        int count,
        int column
    )
    {
        var result = Column(column, Chunk);
        Correlation.Of(mirrored, raw, count, result);
        result[count..Lanes.Pad(count)].Clear();
        for (var t = 0; t < weights.Length; t++)
        {
            result[t] *= weights[t];
        }
    }

    // The column after the last holds the errors, whose sum of squares is returned.
    [MethodImpl(Lanes.Hot)]
    private double Accumulate(int columns, int rows)
    {
        var errors = Column(columns, rows);
        for (var i = 0; i < columns; i++)
        {
            _step[i] += Vectors.Dot(errors, Column(i, rows));
            for (var j = 0; j <= i; j++)
            {
                _products[(i * MostColumns) + j] += Vectors.Dot(Column(i, rows), Column(j, rows));
            }
        }

        return Vectors.Dot(errors, errors);
    }

    private bool Factorise(int columns, int length, double variance)
    {
        // A line without amplitude says nothing of its frequency, which is then held within a Fourier frequency.
        const double Ridge = 1e-10;
        _normal.Reset(columns);
        for (var i = 0; i < columns; i++)
        {
            ref var diagonal = ref _products[(i * MostColumns) + i];
            diagonal *= 1 + Ridge;
            diagonal += i % Dimension == 0 ? variance * length * length : 0;
            _products.AsSpan(i * MostColumns, i + 1).CopyTo(_normal.Row(i));
        }

        return _normal.Factorise();
    }

    private Span<double> Raw(int part) => _raw.Slice(part * RawLength, RawLength);

    private Span<double> Column(int column, int rows) => _columns.Slice(column * Chunk, rows);
}
