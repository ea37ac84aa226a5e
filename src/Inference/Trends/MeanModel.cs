using SdeCluster.Inference.Models;

namespace SdeCluster.Inference.Trends;

/// <summary>What the mean does at a cut.</summary>
[Flags]
internal enum ShockKind
{
    Step = 1,
    Turn = 2,
}

/// <summary>A step or a turn of the mean, after this many samples.</summary>
/// <param name="Position">The number of samples before it.</param>
/// <param name="Kind">One or both.</param>
/// <param name="LogPlaces">The log of the number of places that are about as likely as this one.</param>
internal readonly record struct Shock(int Position, ShockKind Kind, double LogPlaces = 0);

/// <summary>A stationary autoregression, which lasts until the next piece starts afresh.</summary>
internal sealed record NoisePiece(int Start, double[] Reflections, double Variance)
{
    /// <summary>The first reflection of a random walk, as near as any series can tell.</summary>
    public const double OfWalk = -0.9999;

    /// <summary>The prior probability of that. Otherwise the first reflection is uniform.</summary>
    public const double ShareOfWalk = 0.3;

    /// <summary>With the first reflection integrated out by Laplace's method, and the others by Schwarz's.</summary>
    public double LogPrior(int samples)
    {
        var first = Reflections[0];
        var width = Math.Sqrt(2 * Math.PI * (1 - (first * first) + (1.0 / samples)) / samples);
        return Math.Log(first <= OfWalk ? ShareOfWalk : 0.5 * (1 - ShareOfWalk) * width)
            - (0.5 * (Reflections.Length - 1) * Math.Log(samples));
    }
}

/// <summary>Samples that have white noise of this variance on top.</summary>
internal readonly record struct Burst(Extent Extent, double Variance);

/// <summary>
/// A series as a mean and a noise, with all but the mean's coefficients given. <see cref="KalmanFilter"/> integrates those out.
/// <code>
///   x_t = level_t + Σ β_k P_k(t) + Σ γ_j z_jt + g_t (cycles_t + wander_t + u_t)
/// </code>
/// The level is constant but for its steps and turns. P_k are Legendre's polynomials, and z_j the user's regressors. The wander
/// is a random walk and u an autoregression with Student's t innovations: together they are the noise.
/// </summary>
/// <param name="Values">x, standardised. A missing one is NaN.</param>
/// <param name="Noise">u, piece by piece.</param>
/// <param name="Tails">The weights of u's innovations.</param>
/// <param name="StepVariance">The prior variance of the first level and of each step.</param>
internal sealed record MeanModel(double[] Values, NoisePiece[] Noise, Tails Tails, double StepVariance)
{
    /// <summary>Variances under this share of the series' would drown in the filter's rounding.</summary>
    public const double LeastVariance = 1e-11;

    /// <summary>A few smooth functions are a trend. More would take the slow part of the spectrum with them.</summary>
    public const int HighestDegree = 6;

    // The prior log odds against each optional part.
    private const double CostOfSlope = 1;
    private const double CostOfCurve = 0.7;
    private const double CostOfWander = 2;
    private const double CostOfGrowth = 2;

    /// <summary>Standardised, and with no gaps.</summary>
    public double[][] Regressors { get; init; } = [];

    /// <summary>Of the polynomial: 0 for none, and 1 for a slope.</summary>
    public int Degree { get; init; }

    /// <summary>In order.</summary>
    public Shock[] Shocks { get; init; } = [];

    /// <summary>The variance of the random walk's steps.</summary>
    public double Wander { get; init; }

    /// <summary>g; null if the noise does not grow with the level.</summary>
    public Growth? Growth { get; init; }

    public PilotCycles? Cycles { get; init; }

    public Burst? Burst { get; init; }

    /// <summary>Is heeded before each pass of the filter.</summary>
    public CancellationToken Cancellation { get; init; }

    public int Length => Values.Length;

    /// <summary>The regression's columns: the polynomials, and then the user's.</summary>
    public int Columns => Degree + Regressors.Length;

    public Extent[] Pieces => Extent.Between([.. Noise.Skip(1).Select(piece => piece.Start)], Length);

    /// <summary>Of the parts that the filter takes as given, but for the places of the shocks. Fitted numbers cost what Schwarz's criterion asks.</summary>
    public double LogPriorOfParts =>
        Tails.LogPrior
        + Shocks.Sum(shock => LogShare(shock.Kind))
        - (Degree > 0 ? CostOfSlope : 0)
        - (Math.Max(Degree - 1, 0) * CostOfCurve)
        - (Wander > 0 ? CostOfWander : 0)
        - (Growth is null ? 0 : CostOfGrowth)
        - (Cycles?.Cost ?? 0)
        + Noise.Zip(Pieces, (piece, extent) => piece.LogPrior(extent.Length)).Sum();

    /// <summary>The prior share of each kind among the cuts of the mean.</summary>
    public static double LogShare(ShockKind kind) =>
        Math.Log(
            kind switch
            {
                ShockKind.Step => 0.55,
                ShockKind.Turn => 0.35,
                _ => 0.1,
            }
        );

    /// <summary>White Gaussian noise about a constant.</summary>
    public static MeanModel Plain(double[] values)
    {
        // A brief excursion hardly adds to the variance, so the steps must also be able to span the range.
        var largest = values.Max(value => double.IsNaN(value) ? 0 : Math.Abs(value));
        return new(values, [new NoisePiece(0, [0], 1)], Tails.Gaussian, Math.Max(4, 0.25 * largest * largest));
    }

    /// <summary>Of a turn that has this many samples between its neighbours. It may move the mean about as far as a step.</summary>
    public double TurnVariance(int span) => StepVariance * 16 / ((double)span * span);

    public double TurnVarianceOf(int shock) =>
        TurnVariance(
            (shock + 1 < Shocks.Length ? Shocks[shock + 1].Position : Length)
                - (shock > 0 ? Shocks[shock - 1].Position : 0)
        );

    /// <summary>Where the mean turns, its first slope may be as steep as any that follows. Between steps it may climb as far each time.</summary>
    public double ColumnVariance(int column) =>
        column >= Degree ? StepVariance
        : column == 0 && Array.FindIndex(Shocks, shock => shock.Kind.HasFlag(ShockKind.Turn)) is >= 0 and var turn
            ? 0.25 * Length * Length * TurnVarianceOf(turn)
        : column == 0 ? StepVariance * Math.Max(1, 0.25 * Shocks.Length * Shocks.Length)
        : StepVariance / ((column + 1.0) * (column + 1));

    /// <summary>Writes each column's value at a sample.</summary>
    [System.Runtime.CompilerServices.MethodImpl(Numerics.Lanes.Inline)]
    public void WriteColumns(int t, Span<double> values)
    {
        var u = Degree == 0 ? 0 : (2.0 * t / (Length - 1)) - 1;
        var (before, now) = (1.0, u);
        for (var k = 1; k <= Degree; k++)
        {
            values[k - 1] = now;
            (before, now) = (now, k == Degree ? 0 : ((((2 * k) + 1) * u * now) - (k * before)) / (k + 1));
        }

        for (var j = 0; j < Regressors.Length; j++)
        {
            values[Degree + j] = Regressors[j][t];
        }
    }

    /// <summary>With white Gaussian noise. The quietest piece has this variance, and the others keep their ratios to it.</summary>
    public MeanModel White(double variance)
    {
        var quietest = Noise.Min(piece => piece.Variance);
        return this with
        {
            Noise = Array.ConvertAll(Noise, piece => new NoisePiece(
                piece.Start,
                [0],
                variance * piece.Variance / quietest
            )),
            Tails = Tails.Gaussian,
            Wander = 0,
        };
    }

    /// <summary>With every variance of the noise multiplied by a factor.</summary>
    public MeanModel Louder(double factor) =>
        this with
        {
            Noise = Array.ConvertAll(Noise, piece =>
                piece with
                {
                    Variance = Math.Max(piece.Variance * factor, LeastVariance),
                }
            ),
            Wander = Wander * factor,
        };

    /// <summary>Some of the samples as a series of their own, with this noise and these shocks, and no columns.</summary>
    /// <param name="extent">The samples.</param>
    /// <param name="columns">What the columns add to each sample of the whole series, which is taken out.</param>
    public MeanModel Within(Extent extent, double[] columns)
    {
        var range = extent.Start..extent.End;
        var values = Values[range];
        Numerics.Blas.AddMultiple(columns.AsSpan(range), -1, values);
        var first = Array.FindLastIndex(Noise, piece => piece.Start <= extent.Start);
        var pieces = Noise[first..].TakeWhile(piece => piece.Start < extent.End);
        return new MeanModel(
            values,
            [.. pieces.Select(piece => piece with { Start = Math.Max(piece.Start - extent.Start, 0) })],
            Tails.Within(range, values),
            StepVariance
        )
        {
            Shocks =
            [
                .. Shocks
                    .Where(shock => shock.Position > extent.Start && shock.Position < extent.End)
                    .Select(shock => shock with { Position = shock.Position - extent.Start }),
            ],
            Wander = Wander,
            Growth = Growth?.Within(range, columns),
            Cycles = Cycles is null ? null : Cycles with { Values = Cycles.Values[range] },
        };
    }
}
