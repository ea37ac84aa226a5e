using SdeCluster.Inference.Models;

namespace SdeCluster.Inference.Partitions.Search;

/// <summary>All that the search knows of one channel. An instance serves one thread at a time.</summary>
internal interface IChangeScore
{
    /// <summary>Whether its factors are ratios of one likelihood, so that those of different windows can be multiplied.</summary>
    bool IsLikelihood => true;

    /// <summary>Rough cuts from which the search starts, the likeliest first. They may be too many.</summary>
    IEnumerable<int> Seeds();

    /// <summary>
    /// Entry i is the log Bayes factor of cutting the window after i of its samples, against leaving it whole. It is minus infinity
    /// where a part would be too short.
    /// </summary>
    double[] LogFactors(Extent window);

    /// <summary>One of those factors, for a score whose own are exact only near their peak. Otherwise null.</summary>
    double? ExactLogFactor(Extent window, int position) => null;
}
