using System.Collections.Concurrent;
using MathNet.Numerics.LinearAlgebra;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions.Waveform;

/// <summary>
/// Weighs a step in a window's features against all the ways in which they vary when nothing changes. The features are
/// taken as ν independent Gaussian series over the blocks, of one unknown scale. Each is noise, perhaps a slow wander, and
/// perhaps a step of variance g at a shared place.
/// </summary>
/// <remarks>
/// In the cosine basis, without its constant, noise and wander have a diagonal covariance S, and the step is a vector u.
/// With A the blocks' similarities in that basis and m its size, integrating out the scale leaves the likelihood
/// <code>
///   |V|^(−ν/2) tr(V⁻¹A)^(−νm/2)      V = S, or S + g uu′
/// </code>
/// </remarks>
internal sealed class StepModel
{
    // A step leaves at least this many blocks on each side.
    private const int Margin = 2;

    private const double PriorOfNoWander = 0.5;

    private static readonly ConcurrentDictionary<int, StepModel> s_byBlocks = [];

    // Overlap correlates neighbouring blocks by 1/4. Whitening and a repeating waveform both lower that.
    private static readonly double[] s_overlaps = [-0.2, -0.1, 0, 0.06, 0.12, 0.18, 0.25];
    private static readonly double[] s_overlapsUnderWander = [0, 0.2];
    private static readonly double[] s_wanderVariances = [0.1, 0.3, 1, 3, 10];
    private static readonly double[] s_wanderTimes = [1, 2, 4];
    private static readonly int[] s_wanderOrders = [1, 2];

    private readonly Matrix<double> _cosines;
    private readonly double[][] _steps;
    private readonly List<Background> _backgrounds;

    private StepModel(int blocks)
    {
        _cosines = Matrix<double>.Build.Dense(blocks, blocks - 1, (block, k) =>
            Math.Sqrt(2.0 / blocks) * double.CosPi((block + 0.5) * (k + 1) / blocks)
        );
        double[] places = [.. Enumerable.Range(2 * Margin, (2 * blocks) - (4 * Margin) + 1).Select(half => 0.5 * half)];
        Places = [.. places.Select(place => place / blocks)];
        _steps = [.. places.Select(place => (Step(blocks, place) * _cosines).ToArray())];

        double[] angles = [.. Enumerable.Range(1, blocks - 1).Select(k => Math.PI * k / blocks)];
        var wandering = (
            from overlap in s_overlapsUnderWander
            from variance in s_wanderVariances
            from time in s_wanderTimes
            from order in s_wanderOrders
            select (Spectrum: Spectrum(angles, overlap, variance, time, order), Variance: 1 + variance)
        ).ToList();
        _backgrounds =
        [
            .. s_overlaps.Select(overlap => new Background(
                PriorOfNoWander / s_overlaps.Length,
                Spectrum(angles, overlap, variance: 0, time: 1, order: 1),
                Variance: 1
            )),
            .. wandering.Select(one => new Background(
                (1 - PriorOfNoWander) / wandering.Count,
                one.Spectrum,
                one.Variance
            )),
        ];
    }

    /// <summary>Where a step may be, as shares of the window: at every half block.</summary>
    public double[] Places { get; }

    /// <summary>The backgrounds that are averaged over.</summary>
    public IReadOnlyList<Background> Backgrounds => _backgrounds;

    /// <summary>The step's variances g that are averaged over, as multiples of the background's.</summary>
    public static double[] StepVariances { get; } = [0.125, 0.5, 2, 8];

    public static StepModel For(int blocks) => s_byBlocks.GetOrAdd(blocks, _ => new StepModel(blocks));

    /// <summary>Each block's share of its weight that lies before a place, which is counted in blocks.</summary>
    public static Vector<double> Step(int blocks, double place) => Vector<double>.Build.Dense(blocks, block =>
        {
            var past = Math.Clamp(place - (block + 0.5), -1, 1);
            return 0.5 + past - (0.5 * past * Math.Abs(past));
        });

    /// <summary>The log Bayes factor of a step at each of <see cref="Places"/>, against none.</summary>
    /// <param name="similarity">Between the blocks.</param>
    /// <param name="dimension">ν; estimated if null.</param>
    public double[] LogFactors(Matrix<double> similarity, double? dimension = null)
    {
        var inCosines = _cosines.TransposeThisAndMultiply(similarity * _cosines);
        var half = 0.5 * (dimension ?? Dimension(inCosines));
        var rows = inCosines.ToRowArrays();
        var m = rows.Length;
        var traces = _backgrounds.ConvertAll(of => of.Spectrum.Select((s, k) => rows[k][k] / s).Sum());
        var logPosterior = LogSpace.Normalise(
            _backgrounds.Zip(traces, (of, trace) =>
                Math.Log(of.Prior) - (half * (of.LogDeterminant + (m * Math.Log(trace))))
            )
        );

        var factors = new double[_steps.Length];
        var terms = new double[_backgrounds.Count * StepVariances.Length];
        var weighted = new double[m];
        foreach (var (place, step) in _steps.Index())
        {
            var term = 0;
            foreach (var (b, background) in _backgrounds.Index())
            {
                // By Sherman and Morrison, |V| grows by 1 + g·size, and the trace falls by g·fit/(1 + g·size).
                var (size, fit) = Project(step, background.Spectrum, rows, weighted);
                foreach (var multiple in StepVariances)
                {
                    var g = multiple * background.Variance;
                    var growth = 1 + (g * size);
                    var left = 1 - (g * fit / growth / traces[b]);
                    terms[term++] = logPosterior[b] - (half * (Math.Log(growth) + (m * Math.Log(left))));
                }
            }

            factors[place] = LogSpace.Sum(terms) - Math.Log(StepVariances.Length);
        }

        return factors;
    }

    // u′S⁻¹u, and u′S⁻¹AS⁻¹u.
    private static (double Size, double Fit) Project(
        double[] step,
        double[] spectrum,
        double[][] rows,
        double[] weighted
    )
    {
        for (var k = 0; k < step.Length; k++)
        {
            weighted[k] = step[k] / spectrum[k];
        }

        double fit = 0;
        for (var k = 0; k < step.Length; k++)
        {
            fit += weighted[k] * Blas.Dot(weighted, rows[k]);
        }

        return (Blas.Dot(step, weighted), fit);
    }

    // Whatever the wander, different cosines are uncorrelated, so over ν series their squared correlation is 1/ν on average.
    private static double Dimension(Matrix<double> inCosines)
    {
        const double LeastMeanSquare = 1e-4;
        var variances = inCosines.Diagonal();
        var m = variances.Count;
        var squares = inCosines.PointwiseMultiply(inCosines).PointwiseDivide(variances.OuterProduct(variances));
        return 1 / Math.Max((squares.RowSums().Sum() - m) / (m * (m - 1)), LeastMeanSquare);
    }

    // Overlapping noise of unit variance, and a wander that is smoothed once or twice over a time in blocks.
    private static double[] Spectrum(double[] angles, double overlap, double variance, double time, int order)
    {
        var wander = Array.ConvertAll(angles, angle =>
            Math.Pow(1 + (Math.Pow(2 * time * Math.Sin(0.5 * angle), 2) / order), -order)
        );
        var scale = variance / wander.Average();
        return [.. angles.Zip(wander, (angle, shape) => 1 + (2 * overlap * Math.Cos(angle)) + (scale * shape))];
    }

    /// <summary>One way for the features to vary when nothing changes.</summary>
    /// <param name="Prior">Its probability.</param>
    /// <param name="Spectrum">The diagonal of S.</param>
    /// <param name="Variance">Of one block.</param>
    internal sealed record Background(double Prior, double[] Spectrum, double Variance)
    {
        public double LogDeterminant { get; } = Spectrum.Sum(Math.Log);
    }
}
