using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Coordinator.Aggregation;

/// <summary>What an aggregator holds of one chain. All of it comes from one version of the sampler.</summary>
internal sealed record StoredChain(int SamplerVersion, ChainRecord Record);
