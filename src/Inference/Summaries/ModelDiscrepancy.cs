using MathNet.Numerics.LinearAlgebra;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Summaries;

/// <summary>
/// Draws of how far the true log spectrum may lie from the fitted family. A small ARMA wins the evidence even where it
/// is only nearly right, and its own band then leaves out its bias.
/// </summary>
/// <remarks>
/// A discrepancy is √(2/n) Σ d_k √2 cos(2πkν). In those units the samples measure each d_k with unit noise, by the score
/// z_k = √n × the residuals' autocorrelation at lag k. The fitted model takes up a part of any discrepancy. If its draws
/// have the covariance C in the same units, the part left over is S d with S = I − C, and the log likelihood ratio is
/// <code>
///   z′d − ½ d′S d
/// </code>
/// A priori there is no discrepancy, or with the same probability its first K terms are N(0, τ²), for one of 16 pairs.
/// </remarks>
internal sealed class ModelDiscrepancy
{
    private const double PriorOfNone = 0.5;
    private const int Count = 256;
    private const int GridPoints = 512;
    private const int SamplesATerm = 4;
    private const long Seed = 1;

    private static readonly int[] s_termCounts = [8, 16, 32, 64];
    private static readonly double[] s_variances = [1.0 / 16, 1.0 / 4, 1, 4];

    // A row for each draw, of the coefficients of cos(2πkν) from k = 0.
    private readonly double[][] _coefficients;

    private ModelDiscrepancy(double[][] coefficients) => _coefficients = coefficients;

    /// <param name="curves">A segment's draws.</param>
    /// <param name="residuals">Its <see cref="Residuals"/>.</param>
    /// <param name="observed">How many of those are of observed samples, if not all.</param>
    public static ModelDiscrepancy Of(IReadOnlyList<CurveDraw> curves, double[] residuals, int? observed = null)
    {
        var n = observed ?? residuals.Length;
        var lastLag = Math.Min(s_termCounts[^1], n / SamplesATerm);
        var score = Vector<double>.Build.Dense(Autocorrelations.Of(residuals, lastLag)) * Math.Sqrt(residuals.Length);
        score[0] = 0;
        return Of(Covariance(CurveDraw.Sample(curves), lastLag) * (0.5 * n), score, n);
    }

    /// <param name="covariance">C, from the constant term on.</param>
    /// <param name="score">z.</param>
    /// <param name="n">The segment's length.</param>
    public static ModelDiscrepancy Of(Matrix<double> covariance, Vector<double> score, int n)
    {
        var eigen = covariance.Evd(Symmetricity.Symmetric);
        var shares = eigen.EigenValues.Map(value => Math.Clamp(1 - value.Real, 0, 1));
        Matrix<double> WithEigenvalues(Vector<double> values) =>
            eigen.EigenVectors * Matrix<double>.Build.DiagonalOfDiagonalVector(values) * eigen.EigenVectors.Transpose();

        // In theory the score has nothing in the directions that the model takes up. Monte Carlo error leaves a little.
        var leftOver = WithEigenvalues(shares);
        var cleanScore = WithEigenvalues(shares.PointwiseSqrt()) * score;
        var components = s_termCounts
            .SelectMany(terms => Components(leftOver, cleanScore, Math.Min(terms, score.Count - 1)))
            .ToList();
        var logPriorOfEach = Math.Log((1 - PriorOfNone) / components.Count);
        var logProbabilities = LogSpace.Normalise([
            .. components.Select(component => logPriorOfEach + component.LogRatio),
            Math.Log(PriorOfNone),
        ]);

        var random = new RandomStream(Seed);
        var coefficients = new double[Count][];
        for (var i = 0; i < Count; i++)
        {
            var chosen = LogSpace.Choose(logProbabilities, random);
            coefficients[i] = new double[score.Count];
            if (chosen < components.Count)
            {
                var left = components[chosen].Draw(random);
                coefficients[i] = [.. left.Select((d, k) => d * Math.Sqrt(2.0 / n) * Norm(k))];
            }
        }

        return new ModelDiscrepancy(coefficients);
    }

    /// <summary>Adds a discrepancy to each draw of the log spectrum at one frequency, in cycles a sample.</summary>
    public void AddTo(Span<double> draws, double frequency)
    {
        var cosines = new double[_coefficients[0].Length];
        Waves.Add(frequency, 1, 0, 0, cosines);
        for (var i = 0; i < Count; i++)
        {
            var discrepancy = Blas.Dot(cosines, _coefficients[i]);
            for (var d = i; d < draws.Length; d += Count)
            {
                draws[d] += discrepancy;
            }
        }
    }

    private static double Norm(int k) => k == 0 ? 1 : Math.Sqrt(2);

    private static Matrix<double> Covariance(CurveDraw[] curves, int lastTerm)
    {
        double[] grid = [.. Enumerable.Range(0, GridPoints).Select(i => 0.5 * (i + 0.5) / GridPoints)];
        double[][] basis =
        [
            .. Enumerable
                .Range(0, lastTerm + 1)
                .Select(k => Array.ConvertAll(grid, frequency => Norm(k) * double.CosPi(2 * k * frequency))),
        ];
        double[][] terms = [.. basis.Select(_ => new double[curves.Length])];
        CurveBand.Visit(curves, grid, (d, curve) =>
        {
            for (var k = 0; k <= lastTerm; k++)
            {
                terms[k][d] = Blas.Dot(curve, basis[k]) / GridPoints;
            }
        });
        foreach (var term in terms)
        {
            Blas.Centre(term, term);
        }

        return Matrix<double>.Build.Dense(terms.Length, terms.Length, (j, k) =>
            Blas.Dot(terms[j], terms[k]) / curves.Length
        );
    }

    // Along the eigenvectors of S's block, the terms are independent both a priori and a posteriori.
    private static IEnumerable<Component> Components(Matrix<double> leftOver, Vector<double> score, int terms)
    {
        var eigen = leftOver.SubMatrix(1, terms, 1, terms).Evd(Symmetricity.Symmetric);
        var shares = eigen.EigenValues.Map(value => Math.Max(value.Real, 0));
        var scores = eigen.EigenVectors.TransposeThisAndMultiply(score.SubVector(1, terms));
        var effects = leftOver.SubMatrix(0, leftOver.RowCount, 1, terms) * eigen.EigenVectors;
        foreach (var prior in s_variances)
        {
            var variances = shares.Map(share => prior / (1 + (prior * share)));
            var means = variances.PointwiseMultiply(scores);
            var logRatio = 0.5 * (means.DotProduct(scores) + variances.Sum(variance => Math.Log(variance / prior)));
            yield return new Component(logRatio, effects, means, variances);
        }
    }

    /// <summary>One prior's Bayes factor against no discrepancy, and its normal posterior.</summary>
    private sealed record Component(
        double LogRatio,
        Matrix<double> Effects,
        Vector<double> Means,
        Vector<double> Variances
    )
    {
        /// <summary>S d.</summary>
        public Vector<double> Draw(RandomStream random)
        {
            var noise = new double[Means.Count];
            random.FillNormal(noise);
            return Effects * (Means + Variances.PointwiseSqrt().PointwiseMultiply(Vector<double>.Build.Dense(noise)));
        }
    }
}
