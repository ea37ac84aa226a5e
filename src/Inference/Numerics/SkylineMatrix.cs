using System.Runtime.CompilerServices;

namespace SdeCluster.Inference.Numerics;

/// <summary>
/// A positive definite matrix with a row for each of some rising times, whose entries are zero between times that are
/// further apart than a reach. Its Cholesky factor has the same zeros. An instance is a reusable buffer.
/// </summary>
internal sealed class SkylineMatrix
{
    // Each column runs down from the diagonal, and is followed by a register of zeros so that no kernel needs a tail.
    private double[] _entries = [];
    private int[] _starts = [];
    private double[] _inverse = [];

    /// <summary>Is given column i of the inverse, from the diagonal down.</summary>
    public delegate void ColumnVisitor(int i, ReadOnlySpan<double> column);

    public int Size { get; private set; }

    /// <summary>Of the matrix, once it is factorised.</summary>
    public double LogDeterminant { get; private set; }

    /// <summary>Takes a shape. The caller then sets every column.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Reset(ReadOnlySpan<int> times, int reach)
    {
        Size = times.Length;
        Grow(ref _starts, Size + 1);
        var end = 0;
        for (var i = 0; i < Size; i++)
        {
            while (end < Size && times[end] - times[i] <= reach)
            {
                end++;
            }

            _starts[i + 1] = checked(_starts[i] + (end - i) + Lanes.Widest);
        }

        Grow(ref _entries, _starts[Size]);
        _entries.AsSpan(0, _starts[Size]).Clear();
    }

    /// <summary>Entries (i, i), (i + 1, i) and so on, as far as the reach.</summary>
    [MethodImpl(Lanes.Inline)]
    public Span<double> Column(int i) => _entries.AsSpan(_starts[i], _starts[i + 1] - _starts[i] - Lanes.Widest);

    /// <summary>Becomes its factor L. False if it is not positive definite to working precision.</summary>
    [MethodImpl(Lanes.Hot)]
    public bool Factorise() => Lanes.Wide ? Factorise<WideLanes>() : Factorise<PortableLanes>();

    /// <summary>Replaces x with L⁻¹x.</summary>
    [MethodImpl(Lanes.Hot)]
    public void SolveLower(Span<double> x)
    {
        for (var i = 0; i < Size; i++)
        {
            var column = Column(i);
            x[i] /= column[0];
            Blas.AddMultiple(column[1..], -x[i], x[(i + 1)..]);
        }
    }

    /// <summary>Replaces x with L′⁻¹x.</summary>
    [MethodImpl(Lanes.Hot)]
    public void SolveUpper(Span<double> x)
    {
        for (var i = Size - 1; i >= 0; i--)
        {
            var column = Column(i);
            x[i] = (x[i] - Blas.Dot(column[1..], x[(i + 1)..])) / column[0];
        }
    }

    /// <summary>
    /// Visits the inverse Z within a reach of at least the matrix's own, from the last column back. By Takahashi's
    /// recursion those entries need no others: Z_ji = (δ_ij/L_ii − Σ_{k&gt;i} L_ki Z_jk)/L_ii.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public void VisitInverse(ReadOnlySpan<int> times, int reach, ColumnVisitor visit)
    {
        // Only the rows within reach are kept, in a ring. Each holds both sides of its diagonal, which is in the middle.
        var rows = Widest(times, reach);
        var stride = (2 * rows) + Lanes.Widest;
        Grow(ref _inverse, rows * stride);
        _inverse.AsSpan(0, rows * stride).Clear();

        var end = Size;
        for (var i = Size - 1; i >= 0; i--)
        {
            while (times[end - 1] - times[i] > reach)
            {
                end--;
            }

            var diagonal = Column(i)[0];
            var below = _entries.AsSpan(_starts[i] + 1, Lanes.Pad(Column(i).Length - 1));
            var ring = i % rows;
            var own = _inverse.AsSpan((ring * stride) + rows, rows + Lanes.Widest);
            for (var k = 1; k < end - i; k++)
            {
                ring = ring + 1 == rows ? 0 : ring + 1;
                var other = _inverse.AsSpan((ring * stride) + rows - k);
                own[k] = below.IsEmpty ? 0 : -Vectors.Dot(below, other[1..]) / diagonal;
                other[0] = own[k];
            }

            own[0] = ((1 / diagonal) - Blas.Dot(Column(i)[1..], own[1..])) / diagonal;
            visit(i, own[..(end - i)]);
        }
    }

    private static void Grow<T>(ref T[] buffer, int length)
    {
        if (buffer.Length < length)
        {
            buffer = new T[length + (length / 2)];
        }
    }

    private static int Widest(ReadOnlySpan<int> times, int reach)
    {
        var widest = 1;
        for (var i = 0; i + widest < times.Length; i++)
        {
            while (i + widest < times.Length && times[i + widest] - times[i] <= reach)
            {
                widest++;
            }
        }

        return widest;
    }

    // Each finished column is taken out of those to its right.
    [MethodImpl(Lanes.Inline)]
    private bool Factorise<T>()
        where T : struct, ILanes<T>
    {
        Span<double> entries = _entries;
        var determinant = new LogProduct();
        for (var i = 0; i < Size; i++)
        {
            var start = _starts[i];
            var length = Column(i).Length;
            var pivot = entries[start];
            if (!(pivot > 0 && double.IsFinite(pivot)))
            {
                return false;
            }

            determinant.Multiply(pivot);
            var scale = T.All(1 / Math.Sqrt(pivot));
            for (var k = 0; k < length; k += T.Count)
            {
                (scale * T.Load(entries, start + k)).Store(entries, start + k);
            }

            for (var j = 1; j < length; j++)
            {
                var factor = T.All(-entries[start + j]);
                var target = _starts[i + j];
                for (var k = 0; k < length - j; k += T.Count)
                {
                    var updated = T.MultiplyAdd(factor, T.Load(entries, start + j + k), T.Load(entries, target + k));
                    updated.Store(entries, target + k);
                }
            }
        }

        LogDeterminant = determinant.Value;
        return true;
    }
}
