using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions;

/// <summary>
/// Where to try a cut within a range: uniformly, as in the paper, or where the data seem to change. The weights
/// come from the series alone, so the proposal is fixed for the whole run.
/// </summary>
internal sealed class CutProposal
{
    private const double UniformShare = 0.4;

    // Entry t is the total weight of the cuts below t.
    private readonly double[] _cumulative;

    /// <param name="weights">A positive weight for each cut from 0 to the length of the series.</param>
    public CutProposal(ReadOnlySpan<double> weights)
    {
        _cumulative = new double[weights.Length + 1];
        for (var t = 0; t < weights.Length; t++)
        {
            _cumulative[t + 1] = _cumulative[t] + weights[t];
        }
    }

    [MethodImpl(Lanes.Hot)]
    public int Draw(int lowest, int highest, RandomStream random)
    {
        if (random.Uniform() < UniformShare)
        {
            return lowest + random.Below(highest - lowest + 1);
        }

        var found = _cumulative
            .AsSpan()
            .BinarySearch(double.Lerp(_cumulative[lowest], _cumulative[highest + 1], random.Uniform()));
        return Math.Clamp(found >= 0 ? found : ~found - 1, lowest, highest);
    }

    [MethodImpl(Lanes.Inline)]
    public double Probability(int cut, int lowest, int highest) =>
        (UniformShare / (highest - lowest + 1))
        + (
            (1 - UniformShare)
            * (_cumulative[cut + 1] - _cumulative[cut])
            / (_cumulative[highest + 1] - _cumulative[lowest])
        );
}
