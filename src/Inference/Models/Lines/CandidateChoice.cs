using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Lines;

/// <summary>
/// A distribution over the sets of a catalogue's candidates, for one background. It takes the first few candidates,
/// which can choose between all the lines of a season and none, and then mostly changes its mind about each on its own.
/// </summary>
internal sealed class CandidateChoice
{
    // Evidences are raised to this power, and every choice keeps a little probability, since Laplace's method errs.
    private const double Tempering = 0.8;
    private const double LeastShare = 0.02;
    private const double SurestFlip = 0.95;

    // The flips suit the best count. Without some draws that have none, another count would hardly ever be left as it is.
    private const double UnflippedShare = 0.25;

    private readonly double[] _logOfCounts;
    private readonly double[] _flips;

    /// <param name="candidates">How many there are.</param>
    /// <param name="logEvidence">Of each set.</param>
    public CandidateChoice(int candidates, Func<uint, double> logEvidence)
    {
        double[] ofCounts = [.. Enumerable.Range(0, candidates + 1).Select(count => logEvidence(First(count)))];
        var best = Array.IndexOf(ofCounts, ofCounts.Max());
        var least = LeastShare / Math.Max(candidates, 1);
        var tempered = LogSpace.Normalise(ofCounts.Select(value => Tempering * value));
        _logOfCounts = LogSpace.Normalise(tempered.Select(value => LogSpace.Sum(value, Math.Log(least))));
        _flips = new double[candidates];
        for (var c = 0; c < candidates; c++)
        {
            var gain = logEvidence(First(best) ^ (1u << c)) - ofCounts[best];
            _flips[c] = Math.Min(double.MaxNumber(1 / (1 + Math.Exp(-Tempering * gain)), least), SurestFlip);
        }
    }

    public long Bytes => 100 + (2 * sizeof(double) * _flips.Length);

    /// <summary>The set of the first few candidates.</summary>
    public static uint First(int count) => (1u << count) - 1;

    /// <summary>The probability of the less likely answer about a candidate.</summary>
    public double Doubt(int candidate) => Math.Min(_flips[candidate], 1 - _flips[candidate]);

    public uint Draw(RandomStream random)
    {
        var set = First(LogSpace.Choose(_logOfCounts, random));
        if (random.Uniform() < UnflippedShare)
        {
            return set;
        }

        for (var c = 0; c < _flips.Length; c++)
        {
            set ^= random.Uniform() < _flips[c] ? 1u << c : 0;
        }

        return set;
    }

    public double LogProbability(uint set)
    {
        double total = 0;
        for (var count = 0; count < _logOfCounts.Length; count++)
        {
            var probability = 1 - UnflippedShare;
            for (var c = 0; c < _flips.Length; c++)
            {
                probability *= LineCatalogue.Has(set ^ First(count), c) ? _flips[c] : 1 - _flips[c];
            }

            total += Math.Exp(_logOfCounts[count]) * (probability + (set == First(count) ? UnflippedShare : 0));
        }

        return Math.Log(total);
    }
}
