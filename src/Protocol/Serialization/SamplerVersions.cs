namespace SdeCluster.Protocol.Serialization;

/// <summary>Reads which version of its model's sampler made something that is stored.</summary>
internal static class SamplerVersions
{
    // The first release wrote no version, and an absent field reads as 0.
    private const int Unmarked = 1;

    public static int MadeBy(this Checkpoint checkpoint) => Read(checkpoint.SamplerVersion);

    public static int MadeBy(this DrawsMade batch) => Read(batch.SamplerVersion);

    public static int MadeBy(this ModelDraws.Types.Replicate draws) => Read(draws.SamplerVersion);

    private static int Read(int stored) => stored == 0 ? Unmarked : stored;
}
