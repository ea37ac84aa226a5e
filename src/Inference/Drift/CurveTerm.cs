namespace SdeCluster.Inference.Drift;

/// <summary>One part of a curve over time: the first few of some shapes, with normal coefficients. It may be absent.</summary>
/// <param name="Curve">Which of the likelihood's curves it adds to.</param>
/// <param name="Shapes">Each at the likelihood's times, the slowest first.</param>
/// <param name="Prior">How large it is, and how fast it moves.</param>
internal sealed record CurveTerm(int Curve, double[][] Shapes, TermPrior Prior)
{
    /// <summary>One shape that is always there.</summary>
    public static CurveTerm Fixed(int curve, double[] shape, double deviation) =>
        new(curve, [shape], new TermPrior(1, [deviation], [0], [1]));

    /// <summary>A straight line and then ever faster cosines, at times from 0 to 1. Each has a mean square of 1.</summary>
    public static double[][] Slow(double[] times, int count) =>
        [.. Enumerable.Range(0, count).Select(k => Array.ConvertAll(times, u => Slow(k, u)))];

    public static double Slow(int k, double u) =>
        k == 0 ? Math.Sqrt(3) * ((2 * u) - 1) : Math.Sqrt(2) * double.CosPi(k * u);
}

/// <summary>Shape k has the deviation amount × max(k, 1)^−decay. Every amount, decay and count is as likely as any other.</summary>
/// <param name="Probability">That the term is there.</param>
/// <param name="Amounts">The deviations of the first shape.</param>
/// <param name="Decays">The powers by which those fall.</param>
/// <param name="Counts">Of the shapes, rising.</param>
internal sealed record TermPrior(double Probability, double[] Amounts, double[] Decays, int[] Counts)
{
    public bool IsOptional => Probability < 1;

    public double LogOfEach => Math.Log(Probability / (Amounts.Length * Decays.Length * Counts.Length));

    /// <summary>1, 2, 3, 5, 9, 17 and 33 shapes, as far as these go.</summary>
    public static int[] CountsUpTo(int most) =>
        [.. ((int[])[1, 2, 3, 5, 9, 17, 33]).Where(count => count <= Math.Max(most, 1))];

    public static double[] Deviations(double amount, double decay, int count) =>
        [.. Enumerable.Range(0, count).Select(k => amount * Math.Pow(Math.Max(k, 1), -decay))];
}
