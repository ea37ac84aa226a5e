using System.Runtime.CompilerServices;

namespace SdeCluster.Inference.Numerics;

/// <summary>
/// A = L L′ for a small positive definite matrix, held in reusable buffers. Vectors are <see cref="Stride"/> long,
/// with zeros past the order.
/// </summary>
internal sealed class CholeskyFactor(int order)
{
    // Column j of L starts at j·Stride; so does row j of L⁻¹, which is built when first needed.
    private readonly AlignedBuffer _columns = new(order * Lanes.Pad(order));
    private readonly AlignedBuffer _inverseRows = new(order * Lanes.Pad(order));
    private bool _inverted;

    public int Stride { get; } = Lanes.Pad(order);

    /// <summary>log det L, half the log determinant of A.</summary>
    public double LogDeterminant { get; private set; }

    /// <summary>Where column j of A goes before <see cref="Factorise"/>. Rows above j are ignored; the padding must be zero.</summary>
    [MethodImpl(Lanes.Inline)]
    public Span<double> Column(int j) => _columns.Slice(j * Stride, Stride);

    /// <summary>Replaces A with L. False if A is not positive definite to working precision.</summary>
    public bool Factorise()
    {
        _inverted = false;
        return Lanes.Wide ? Factorise<WideLanes>() : Factorise<PortableLanes>();
    }

    /// <summary>Replaces x with L⁻¹x, and returns x′A⁻¹x.</summary>
    [MethodImpl(Lanes.Hot)]
    public double SolveLower(Span<double> x)
    {
        double quadratic = 0;
        for (var j = 0; j < order; j++)
        {
            var from = j & -Lanes.Widest;
            var y = x[j] / Column(j)[j];
            Vectors.Combine(-y, Column(j)[from..], 1, x[from..], x[from..]);
            x[j] = y;
            quadratic += y * y;
        }

        return quadratic;
    }

    /// <summary>Replaces x with A⁻¹x, and returns x′A⁻¹x.</summary>
    [MethodImpl(Lanes.Hot)]
    public double Solve(Span<double> x)
    {
        var quadratic = SolveLower(x);
        for (var j = order - 1; j >= 0; j--)
        {
            var from = j & -Lanes.Widest;
            x[j] += (x[j] - Vectors.Dot(Column(j)[from..], x[from..])) / Column(j)[j];
        }

        return quadratic;
    }

    /// <summary>result = L′x: a draw from N(0, A⁻¹) becomes standard normal.</summary>
    public void Whiten(ReadOnlySpan<double> x, Span<double> result) => Dots(_columns, lower: false, x, result);

    /// <summary>result = L⁻¹x: a gradient becomes the gradient in whitened coordinates.</summary>
    public void WhitenGradient(ReadOnlySpan<double> x, Span<double> result) =>
        Dots(InverseRows(), lower: true, x, result);

    /// <summary>result = L′⁻¹x: standard normals become a draw from N(0, A⁻¹).</summary>
    public void Colour(ReadOnlySpan<double> x, Span<double> result)
    {
        Lanes.Require(x.Length >= order && result.Length >= Stride);
        if (Lanes.Wide)
        {
            Colour<WideLanes>(x, result);
        }
        else
        {
            Colour<PortableLanes>(x, result);
        }
    }

    /// <summary>Σ weights[k·step] · rows[k·Stride + at ..] over k from <paramref name="first"/> to before <paramref name="last"/>.</summary>
    [MethodImpl(Lanes.Inline)]
    private static T Mix<T>(
        ReadOnlySpan<double> weights,
        int step,
        ReadOnlySpan<double> rows,
        int stride,
        int at,
        int first,
        int last
    )
        where T : struct, ILanes<T>
    {
        T s0 = default,
            s1 = default,
            s2 = default,
            s3 = default;
        int k = first,
            weight = first * step,
            row = (first * stride) + at;
        for (; k + 4 <= last; k += 4, weight += 4 * step, row += 4 * stride)
        {
            s0 = T.MultiplyAdd(T.All(weights[weight]), T.Load(rows, row), s0);
            s1 = T.MultiplyAdd(T.All(weights[weight + step]), T.Load(rows, row + stride), s1);
            s2 = T.MultiplyAdd(T.All(weights[weight + (2 * step)]), T.Load(rows, row + (2 * stride)), s2);
            s3 = T.MultiplyAdd(T.All(weights[weight + (3 * step)]), T.Load(rows, row + (3 * stride)), s3);
        }

        for (; k < last; k++, weight += step, row += stride)
        {
            s0 = T.MultiplyAdd(T.All(weights[weight]), T.Load(rows, row), s0);
        }

        return s0 + (s1 + (s2 + s3));
    }

    [MethodImpl(Lanes.Hot)]
    private bool Factorise<T>()
        where T : struct, ILanes<T>
    {
        Span<double> matrix = _columns;
        var stride = Stride;
        double logDeterminant = 0,
            product = 1;
        for (var j = 0; j < order; j++)
        {
            var column = Column(j);
            var from = j & -Lanes.Widest;
            for (var i = from; i < stride; i += T.Count)
            {
                (T.Load(column, i) - Mix<T>(matrix[j..], stride, matrix, stride, i, 0, j)).Store(column, i);
            }

            var pivot = column[j];
            if (!(pivot > 0 && double.IsFinite(pivot)))
            {
                return false;
            }

            var scale = T.All(1 / Math.Sqrt(pivot));
            for (var i = from; i < stride; i += T.Count)
            {
                (T.Load(column, i) * scale).Store(column, i);
            }

            column[from..j].Clear();
            product *= pivot;
            if (product is > 1e100 or < 1e-100)
            {
                (logDeterminant, product) = (logDeterminant + Math.Log(product), 1);
            }
        }

        LogDeterminant = 0.5 * (logDeterminant + Math.Log(product));
        return true;
    }

    [MethodImpl(Lanes.Inline)]
    private Span<double> InverseRows()
    {
        if (!_inverted)
        {
            _inverted = true;
            if (Lanes.Wide)
            {
                Invert<WideLanes>();
            }
            else
            {
                Invert<PortableLanes>();
            }
        }

        return _inverseRows;
    }

    [MethodImpl(Lanes.Hot)]
    private void Invert<T>()
        where T : struct, ILanes<T>
    {
        Span<double> rows = _inverseRows,
            matrix = _columns;
        var stride = Stride;
        for (var j = 0; j < order; j++)
        {
            var reciprocal = 1 / matrix[(j * stride) + j];
            for (var i = 0; i < j; i += T.Count)
            {
                (T.All(-reciprocal) * Mix<T>(matrix[j..], stride, rows, stride, i, i, j)).Store(rows, (j * stride) + i);
            }

            rows[(j * stride) + j] = reciprocal;
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void Colour<T>(ReadOnlySpan<double> x, Span<double> result)
        where T : struct, ILanes<T>
    {
        var rows = InverseRows();
        for (var i = 0; i < Stride; i += T.Count)
        {
            Mix<T>(x, 1, rows, Stride, i, i, order).Store(result, i);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private void Dots(ReadOnlySpan<double> rows, bool lower, ReadOnlySpan<double> x, Span<double> result)
    {
        Lanes.Require(x.Length >= Stride);
        if (Lanes.Wide)
        {
            Dots<WideLanes>(rows, lower, x, result);
        }
        else
        {
            Dots<PortableLanes>(rows, lower, x, result);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void Dots<T>(ReadOnlySpan<double> rows, bool lower, ReadOnlySpan<double> x, Span<double> result)
        where T : struct, ILanes<T>
    {
        var stride = Stride;
        result = result[..order];

        // Four rows share each load of x. Past the last row, that row is repeated.
        for (var j = 0; j < result.Length; j += 4)
        {
            int last = result.Length - 1,
                j1 = Math.Min(j + 1, last),
                j2 = Math.Min(j + 2, last),
                j3 = Math.Min(j + 3, last);
            int r0 = j * stride,
                r1 = j1 * stride,
                r2 = j2 * stride,
                r3 = j3 * stride;
            T s0 = default,
                s1 = default,
                s2 = default,
                s3 = default;
            for (int i = lower ? 0 : j & -Lanes.Widest, end = lower ? j3 + 1 : stride; i < end; i += T.Count)
            {
                var shared = T.Load(x, i);
                (s0, s1) = (
                    T.MultiplyAdd(T.Load(rows, r0 + i), shared, s0),
                    T.MultiplyAdd(T.Load(rows, r1 + i), shared, s1)
                );
                (s2, s3) = (
                    T.MultiplyAdd(T.Load(rows, r2 + i), shared, s2),
                    T.MultiplyAdd(T.Load(rows, r3 + i), shared, s3)
                );
            }

            (result[j], result[j1], result[j2], result[j3]) = (s0.Sum(), s1.Sum(), s2.Sum(), s3.Sum());
        }
    }
}
