using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Tests;

/// <summary>Seeded inputs for property tests. A failure names the case, which can then be run alone.</summary>
internal static class Cases
{
    public static void Check(int count, Action<RandomStream> property)
    {
        for (var seed = 0; seed < count; seed++)
        {
            try
            {
                property(new(seed));
            }
            catch (Exception error)
            {
                Assert.Fail($"Case {seed}: {error}");
            }
        }
    }

    /// <summary>Normal values, then zeros up to <paramref name="padded"/>.</summary>
    public static double[] Normals(this RandomStream random, int count, int padded = 0)
    {
        var values = new double[Math.Max(count, padded)];
        random.FillNormal(values.AsSpan(0, count));
        return values;
    }

    public static void Close(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance)
    {
        Assert.Equal(expected.Count(), actual.Count());
        Assert.InRange(expected.Zip(actual, (a, b) => Math.Abs(a - b)).Append(0).Aggregate(Math.Max), 0, tolerance);
    }
}
