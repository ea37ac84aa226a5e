using LinqToDB;

namespace SdeCluster.Storage.Databases;

/// <summary>Where a process's actors keep their events and snapshots.</summary>
public interface IDatabase : IDisposable
{
    /// <summary>The layout of the tables and of what is in them. A database from a newer version is refused.</summary>
    const int Format = 1;

    DataOptions Options { get; }

    /// <summary>Several processes can use it at once.</summary>
    bool Shared { get; }
}
