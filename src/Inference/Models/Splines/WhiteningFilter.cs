using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Splines;

/// <summary>
/// The filter a_0 = 1, a_1, … that turns a process with log PSD Σ c_k cos(2πkν) into its innovations. The c_k are a
/// cepstrum, so the filter is the power series of exp(−½ Σ_{k≥1} c_k z^k). It is cut off where its tail stops mattering.
/// </summary>
internal sealed class WhiteningFilter
{
    // The tail may add this share to the innovations' sum of squares, which moves a log likelihood by a few thousandths at most.
    private const double Tolerance = 5e-7;
    private const int Step = Lanes.Widest;

    private readonly int _bases;
    private readonly AlignedBuffer _terms;
    private readonly AlignedBuffer _weights;
    private readonly AlignedBuffer _grid;
    private readonly AlignedBuffer _values;
    private readonly double[] _reciprocals;
    private int _dirty;

    public WhiteningFilter(int bases)
    {
        _bases = bases;
        Capacity = Lanes.PadToBlock(Math.Max(3072, 32 * bases));
        _terms = new AlignedBuffer(Capacity + (3 * Lanes.Block));
        _weights = new AlignedBuffer(bases + (2 * Step));
        _grid = new AlignedBuffer(Lanes.PadToBlock(2 * bases));
        _values = new AlignedBuffer(Lanes.PadToBlock(2 * bases));
        _reciprocals = [.. Enumerable.Range(0, Capacity + Step).Select(j => 1.0 / Math.Max(j, 1))];
        for (var i = 0; i < _grid.Length; i++)
        {
            _grid[i] = double.CosPi(i / (_grid.Length - 1.0));
        }
    }

    /// <summary>The most terms. A spectrum that needs more is too extreme for double precision anyway.</summary>
    public int Capacity { get; }

    /// <summary>The number of terms, one more than the order of the predictor.</summary>
    public int Length { get; private set; }

    /// <summary>The length before any shortening. The process's autocovariances die away over about as many lags.</summary>
    public int Memory { get; private set; }

    /// <summary>The terms, then zeros for two blocks at least.</summary>
    public ReadOnlySpan<double> Terms => _terms;

    /// <summary>The variance of the error of the present predictor.</summary>
    public double Variance { get; private set; }

    /// <summary>log det Σ_n − n·log <see cref="Variance"/>, for any n of at least <see cref="Length"/> − 1.</summary>
    public double LogDeterminantExcess { get; private set; }

    /// <summary>The mean of exp(−g) over frequency.</summary>
    public double MeanPrecision { get; private set; }

    /// <summary>False if the spectrum is beyond reach.</summary>
    /// <param name="coefficients">c_0..c_M.</param>
    /// <param name="sumOfSquares">Of the samples that will be filtered.</param>
    [MethodImpl(Lanes.Hot)]
    public bool Build(ReadOnlySpan<double> coefficients, double sumOfSquares)
    {
        // Szegő's limit, which is exact once n passes the filter's length.
        Variance = Math.Exp(coefficients[0]);
        LogDeterminantExcess = 0;
        for (var k = 1; k <= _bases; k++)
        {
            _weights[k] = -0.5 * k * coefficients[k];
            LogDeterminantExcess -= 0.5 * _weights[k] * coefficients[k];
        }

        // The tail must be small beside the data, and beside the filter's weakest response, or its roots could cross the unit circle.
        CosineSeries.Evaluate(coefficients, _grid, _values, _grid.Length);
        Vectors.Exp(_values, _values);
        var negligible = Tolerance * Variance / Math.Max(Vectors.Sum(_values), sumOfSquares);
        var computed =
            negligible > 1e-60
                ? Lanes.Wide
                    ? Expand<WideLanes>(negligible)
                    : Expand<PortableLanes>(negligible)
                : 0;
        if (computed == 0)
        {
            return false;
        }

        Span<double> terms = _terms;
        Length = computed;
        double tail = 0;
        while (Length > 1)
        {
            tail += terms[Length - 1] * terms[Length - 1];
            if (!(tail < negligible))
            {
                break;
            }

            Length--;
        }

        terms[Length..Math.Max(_dirty, computed)].Clear();
        Memory = Length;
        _dirty = Lanes.Pad(Length);
        MeanPrecision = Vectors.Dot(terms[..Lanes.Pad(Length)], terms) / Variance;
        return double.IsFinite(MeanPrecision);
    }

    /// <summary>Becomes the best predictor from one sample fewer: Durbin and Levinson's recursion, backwards. False if rounding has broken it.</summary>
    [MethodImpl(Lanes.Hot)]
    public bool Shorten()
    {
        var terms = _terms.First(Length);
        var reflection = terms[^1];
        var kept = (1 - reflection) * (1 + reflection);
        if (Length < 2 * Lanes.Widest)
        {
            for (int i = 0, j = Length - 1; i <= j; i++, j--)
            {
                (terms[i], terms[j]) = (
                    (terms[i] - (reflection * terms[j])) / kept,
                    (terms[j] - (reflection * terms[i])) / kept
                );
            }
        }
        else if (Lanes.Wide)
        {
            Reflect<WideLanes>(terms, reflection, 1 / kept);
        }
        else
        {
            Reflect<PortableLanes>(terms, reflection, 1 / kept);
        }

        Length--;
        terms[Length] = 0;
        Variance /= kept;
        LogDeterminantExcess += Length * (reflection * reflection < 1e-5 ? -reflection * reflection : Math.Log(kept));
        return kept > 0;
    }

    // Each term mixes with its mirror image, in place and from both ends. The middle overlaps its neighbours, so it is read first and written last.
    [MethodImpl(Lanes.Inline)]
    private static void Reflect<T>(Span<double> terms, double reflection, double scale)
        where T : struct, ILanes<T>
    {
        T own = T.All(scale),
            other = T.All(-reflection * scale);
        int last = terms.Length - T.Count;
        int middle = ((terms.Length + 1) / 2) - T.Count;
        T low = T.Load(terms, middle),
            high = T.Load(terms, last - middle);
        for (var i = 0; i < middle; i += T.Count)
        {
            T a = T.Load(terms, i),
                b = T.Load(terms, last - i);
            T.MultiplyAdd(own, a, other * b.Reverse()).Store(terms, i);
            T.MultiplyAdd(own, b, other * a.Reverse()).Store(terms, last - i);
        }

        T.MultiplyAdd(own, low, other * high.Reverse()).Store(terms, middle);
        T.MultiplyAdd(own, high, other * low.Reverse()).Store(terms, last - middle);
    }

    // j·a_j = Σ_k w_k a_{j−k}, with w_k = −k c_k/2, eight terms at a time: the earlier terms' share in registers, then
    // the share from within the eight. It ends when the last M terms are negligible, and returns 0 if they never are.
    [MethodImpl(Lanes.Hot)]
    private int Expand<T>(double negligible)
        where T : struct, ILanes<T>
    {
        Span<double> terms = _terms;
        Span<double> weights = _weights;
        double w1 = weights[1];
        double w2 = weights[2];
        double w3 = weights[3];
        double w4 = weights[4];
        double w5 = weights[5];
        double w6 = weights[6];
        double w7 = weights[7];
        for (int j = 0, quiet = 0; j < Capacity; j += Step)
        {
            for (var lane = 0; lane < Step; lane += T.Count)
            {
                T s0 = default,
                    s1 = default,
                    s2 = default,
                    s3 = default;
                for (var i = Math.Max(0, j - _bases) & -4; i < j; i += 4)
                {
                    var at = j + lane - i;
                    s0 = T.MultiplyAdd(T.All(terms[i]), T.Load(weights, at), s0);
                    s1 = T.MultiplyAdd(T.All(terms[i + 1]), T.Load(weights, at - 1), s1);
                    s2 = T.MultiplyAdd(T.All(terms[i + 2]), T.Load(weights, at - 2), s2);
                    s3 = T.MultiplyAdd(T.All(terms[i + 3]), T.Load(weights, at - 3), s3);
                }

                (s0 + s1 + (s2 + s3)).Store(terms, j + lane);
            }

            Span<double> a = terms.Slice(j, Step);
            Span<double> over = _reciprocals.AsSpan(j, Step);
            var a0 = a[0] = j == 0 ? 1 : over[0] * a[0];
            var a1 = a[1] = over[1] * (a[1] + (w1 * a0));
            var a2 = a[2] = over[2] * (a[2] + (w2 * a0) + (w1 * a1));
            var a3 = a[3] = over[3] * (a[3] + (w3 * a0) + (w2 * a1) + (w1 * a2));
            var a4 = a[4] = over[4] * (a[4] + (w4 * a0) + (w3 * a1) + (w2 * a2) + (w1 * a3));
            var a5 = a[5] = over[5] * (a[5] + (w5 * a0) + (w4 * a1) + (w3 * a2) + (w2 * a3) + (w1 * a4));
            var a6 = a[6] = over[6] * (a[6] + (w6 * a0) + (w5 * a1) + (w4 * a2) + (w3 * a3) + (w2 * a4) + (w1 * a5));
            var a7 = a[7] =
                over[7] * (a[7] + (w7 * a0) + (w6 * a1) + (w5 * a2) + (w4 * a3) + (w3 * a4) + (w2 * a5) + (w1 * a6));
            var energy =
                (a0 * a0) + (a1 * a1) + ((a2 * a2) + (a3 * a3)) + ((a4 * a4) + (a5 * a5) + ((a6 * a6) + (a7 * a7)));
            quiet = energy < negligible ? quiet + Step : 0;
            if (quiet >= _bases)
            {
                return j + Step;
            }
        }

        _dirty = Capacity;
        return 0;
    }
}
