package dev.pawl.slices;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

@Entity
class Memo {
    @Id
    Long id;
}
