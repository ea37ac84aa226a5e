using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace SdeCluster.Inference.Numerics;

/// <summary>
/// A centre and a precision matrix of any dimension up to a capacity, from which normal and Student proposals are made.
/// Once factorised it is only read, so threads may share it.
/// </summary>
internal sealed class NormalApproximation(int capacity)
{
    // Row i of the lower triangle starts at i(i + 1)/2. It holds the precision, and then its Cholesky factor L.
    private readonly double[] _rows = new double[capacity * (capacity + 1) / 2];
    private readonly double[] _centre = new double[capacity];

    public int Dimension { get; private set; }

    public Span<double> Centre => _centre.AsSpan(0, Dimension);

    /// <summary>log det L, half the log determinant of the precision.</summary>
    public double LogDeterminant { get; private set; }

    /// <summary>The log of the integral of exp(−distance²/2), which Laplace's method adds to the log density at the centre.</summary>
    public double LogVolume => (0.5 * Dimension * Math.Log(2 * Math.PI)) - LogDeterminant;

    public long Bytes => sizeof(double) * (_rows.Length + _centre.Length);

    /// <summary>Takes a dimension, with a precision of zero.</summary>
    public void Reset(int dimension)
    {
        Dimension = dimension;
        _rows.AsSpan(0, dimension * (dimension + 1) / 2).Clear();
    }

    /// <summary>Entries 0 to i of row i.</summary>
    [MethodImpl(Lanes.Inline)]
    public Span<double> Row(int i) => _rows.AsSpan(i * (i + 1) / 2, i + 1);

    /// <summary>False if the precision is not positive definite to working precision.</summary>
    [MethodImpl(Lanes.Hot)]
    public bool Factorise()
    {
        var determinant = new LogProduct();
        for (var i = 0; i < Dimension; i++)
        {
            var row = Row(i);
            for (var j = 0; j < i; j++)
            {
                var other = Row(j);
                row[j] = (row[j] - Blas.Dot(other[..j], row)) / other[j];
            }

            var pivot = row[i] - Blas.Dot(row[..i], row);
            if (!(pivot > 0 && double.IsFinite(pivot)))
            {
                return false;
            }

            row[i] = Math.Sqrt(pivot);
            determinant.Multiply(row[i]);
        }

        LogDeterminant = determinant.Value;

        return true;
    }

    /// <summary>Replaces x with L⁻¹x.</summary>
    [MethodImpl(Lanes.Hot)]
    public void SolveLower(Span<double> x)
    {
        for (var i = 0; i < Dimension; i++)
        {
            var row = Row(i);
            x[i] = (x[i] - Blas.Dot(row[..i], x)) / row[i];
        }
    }

    /// <summary>Replaces x with L′⁻¹x: standard normals become a draw about zero.</summary>
    [MethodImpl(Lanes.Hot)]
    public void SolveUpper(Span<double> x)
    {
        for (var i = Dimension - 1; i >= 0; i--)
        {
            var row = Row(i);
            x[i] /= row[i];
            Blas.AddMultiple(row[..i], -x[i], x);
        }
    }

    /// <summary>Replaces x with precision⁻¹x, and returns x′precision⁻¹x.</summary>
    public double Solve(Span<double> x)
    {
        SolveLower(x);
        var quadratic = Blas.Dot(x[..Dimension], x);
        SolveUpper(x);
        return quadratic;
    }

    /// <summary>A normal draw, <paramref name="spread"/> times as wide as the precision says.</summary>
    [MethodImpl(Lanes.Hot)]
    public void DrawNormal(RandomStream random, double spread, Span<double> point)
    {
        point = point[..Dimension];
        random.FillNormal(point);
        SolveUpper(point);
        for (var i = 0; i < point.Length; i++)
        {
            point[i] = _centre[i] + (spread * point[i]);
        }
    }

    public double LogNormal(ReadOnlySpan<double> point, double spread) =>
        (-0.5 * SquaredDistance(point) / (spread * spread)) - LogVolume - (Dimension * Math.Log(spread));

    /// <summary>A draw from Student's t, whose heavy tails keep importance weights in bounds.</summary>
    public void DrawStudent(RandomStream random, Span<double> point) =>
        DrawNormal(random, Math.Sqrt(0.5 * Freedom / random.Gamma(0.5 * Freedom)), point);

    public double LogStudent(ReadOnlySpan<double> point)
    {
        var shape = 0.5 * (Freedom + Dimension);
        var logConstant =
            SpecialFunctions.GammaLn(shape)
            - SpecialFunctions.GammaLn(0.5 * Freedom)
            - (0.5 * Dimension * Math.Log(Freedom * Math.PI));
        return logConstant + LogDeterminant - (shape * Math.Log(1 + (SquaredDistance(point) / Freedom)));
    }

    /// <summary>A copy that takes no more room than its dimension needs.</summary>
    public NormalApproximation Copy()
    {
        var copy = new NormalApproximation(Dimension) { Dimension = Dimension, LogDeterminant = LogDeterminant };
        _rows.AsSpan(0, copy._rows.Length).CopyTo(copy._rows);
        Centre.CopyTo(copy._centre);
        return copy;
    }

    /// <summary>
    /// A copy in which the last of this one's whitened coordinates have another mean and covariance. Null if that is not
    /// positive definite.
    /// </summary>
    public NormalApproximation? WithLastCoordinates(ReadOnlySpan<double> mean, Func<int, int, double> covariance)
    {
        var last = new NormalApproximation(mean.Length);
        last.Fill(mean.Length, covariance);
        if (!last.Factorise())
        {
            return null;
        }

        // The precision is LL′, where the last columns of L have been whitened by the new covariance.
        var first = Dimension - mean.Length;
        var rows = new double[Dimension][];
        for (var i = 0; i < Dimension; i++)
        {
            rows[i] = new double[Dimension];
            Row(i).CopyTo(rows[i]);
            last.SolveLower(rows[i].AsSpan(first));
        }

        var copy = new NormalApproximation(Dimension);
        copy.Fill(Dimension, (i, j) => Blas.Dot(rows[i], rows[j]));
        mean.CopyTo(copy.Centre[first..]);
        SolveUpper(copy.Centre);
        Blas.AddMultiple(Centre, 1, copy.Centre);
        return copy.Factorise() ? copy : null;
    }

    private void Fill(int dimension, Func<int, int, double> entry)
    {
        Reset(dimension);
        for (var i = 0; i < dimension; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                Row(i)[j] = entry(i, j);
            }
        }
    }

    // The degrees of freedom grow with the dimension, so that the spread of radii stays near a normal's.
    private double Freedom => 6 + (2 * Dimension);

    [MethodImpl(Lanes.Hot)]
    public double SquaredDistance(ReadOnlySpan<double> point)
    {
        Span<double> whitened = stackalloc double[Dimension];
        AddWhitened(point, whitened);
        return Blas.Dot(whitened, whitened);
    }

    /// <summary>Moves a point to where it stands to another approximation as it did to this. The Jacobian is the ratio of their volumes.</summary>
    public void Transport(Span<double> point, NormalApproximation other)
    {
        Span<double> whitened = stackalloc double[Dimension];
        AddWhitened(point, whitened);
        other.SolveUpper(whitened);
        other.Centre.CopyTo(point);
        Blas.AddMultiple(whitened, 1, point);
    }

    // L′(point − centre).
    [MethodImpl(Lanes.Inline)]
    private void AddWhitened(ReadOnlySpan<double> point, Span<double> whitened)
    {
        for (var i = 0; i < whitened.Length; i++)
        {
            Blas.AddMultiple(Row(i), point[i] - _centre[i], whitened);
        }
    }
}
